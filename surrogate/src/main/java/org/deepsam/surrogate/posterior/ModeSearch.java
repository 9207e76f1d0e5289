package org.deepsam.surrogate.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Parallel;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * Climbs the posterior by the method of Berndt, Hall, Hall and Hausman, whose curvature is the
 * outer product of each period's score. It starts from two distant points, so that a second peak
 * can show.
 */
public final class ModeSearch {
  private static final int TRIED = 64;
  private static final int MAX_STEPS = 40;
  private static final double[] LENGTHS = {3, 1, 0.4, 0.1};
  private static final double SMALL_GAIN = 0.02;

  /** Some priors have no finite density on a bound itself. */
  private static final double MARGIN = 1e-6;

  /** The precision of a uniform distribution on the unit interval. */
  private static final double FLAT = 12;

  /**
   * In log posterior: how low a second peak may be and still count, and how deep the gap before it.
   */
  private static final double RIVAL = 6;

  private static final double VALLEY = 1;

  private final Function<List<double[]>, List<Likelihood.Value>> likelihood;
  private final PriorSpace space;

  private record Trial(double[] unit, Likelihood.Value value, double[] logPriors) {
    double height() {
      double height = value.total() + StatUtils.sum(logPriors);
      return Double.isFinite(height) ? height : Double.NEGATIVE_INFINITY;
    }
  }

  ModeSearch(Function<List<double[]>, List<Likelihood.Value>> likelihood, List<Prior> priors) {
    this.likelihood = likelihood;
    space = new PriorSpace(priors);
  }

  /** The highest peak, and then any rival. */
  public static List<Mode> of(
      Likelihood likelihood, List<Prior> priors, long seed, Progress progress) {
    return new ModeSearch(likelihood::at, priors)
        .find(
            likelihood.bounds(),
            seed,
            progress,
            entry -> likelihood.breakdown(entry, ", wherever it was tried within the bounds"));
  }

  List<Mode> find(
      ParameterBounds bounds,
      long seed,
      Progress progress,
      IntFunction<UntrustedResultException> breakdown) {
    List<double[]> spread =
        bounds.unitSample(TRIED, Seeds.stream(seed, "mode")).stream()
            .map(space::atQuantiles)
            .toList();
    List<Trial> tried =
        Parallel.map(ListUtils.partition(spread, TRIED / 8), this::at).stream()
            .flatMap(List::stream)
            .sorted(Comparator.comparingDouble(Trial::height).reversed())
            .toList();
    Trial best = tried.get(0);
    if (Double.isInfinite(best.height())) {
      int entry = tried.stream().mapToInt(trial -> trial.value.failedAt()).max().orElseThrow();
      throw entry >= 0
          ? breakdown.apply(entry)
          : new UntrustedResultException(
              "the model has no steady state, or no unique stable solution, at any of "
                  + TRIED
                  + " points within the bounds. Change the bounds under free.");
    }
    Trial distant =
        tried.stream()
            .limit(TRIED / 8)
            .filter(trial -> Double.isFinite(trial.height()))
            .max(
                Comparator.comparingDouble(
                    trial -> Vectors.meanSquare(Vectors.minus(trial.unit, best.unit))))
            .orElseThrow();
    List<Mode> peaks =
        Parallel.map(
                List.of(0, 1),
                k -> k == 0 ? climb(best, progress) : climb(distant, (done, all) -> {}))
            .stream()
            .sorted(Comparator.comparingDouble(Mode::logPosterior).reversed())
            .toList();
    Mode second = peaks.get(1);
    double[] between = Vectors.plus(peaks.get(0).unit(), second.unit());
    Vectors.scale(between, 0.5);
    return second.logPosterior() > peaks.get(0).logPosterior() - RIVAL
            && at(List.of(between)).get(0).height() < second.logPosterior() - VALLEY
        ? peaks
        : peaks.subList(0, 1);
  }

  private List<Trial> at(List<double[]> units) {
    List<double[]> inside =
        units.stream()
            .map(
                unit ->
                    Arrays.stream(unit)
                        .map(x -> Math.max(MARGIN, Math.min(1 - MARGIN, x)))
                        .toArray())
            .toList();
    List<Likelihood.Value> values = likelihood.apply(inside.stream().map(space::point).toList());
    return IntStream.range(0, inside.size())
        .mapToObj(k -> new Trial(inside.get(k), values.get(k), space.logPriors(inside.get(k))))
        .toList();
  }

  private Mode climb(Trial start, Progress progress) {
    Trial here = start;
    Dense covariance = Dense.identity(space.size()).times(1e-3);
    for (int step = 0; step < MAX_STEPS; step++) {
      Slopes slopes = slopes(here, covariance);
      covariance = slopes.curvature.inverse();
      double[] from = here.unit;
      double[] direction = slopes.direction(from);
      Trial next =
          Collections.max(
              at(
                  Arrays.stream(LENGTHS)
                      .mapToObj(
                          length ->
                              Vectors.tabulate(from.length, p -> from[p] + length * direction[p]))
                      .toList()),
              Comparator.comparingDouble(Trial::height));
      double gain = next.height() - here.height();
      here = gain > 0 ? next : here;
      if (!(gain > SMALL_GAIN)) {
        break;
      }
      progress.report(step + 1, MAX_STEPS);
    }
    return new Mode(
        space.point(here.unit),
        here.unit,
        covariance.rowList().toArray(double[][]::new),
        here.value.total(),
        here.height());
  }

  private record Slopes(double[] gradient, Dense curvature) {
    /** Newton's, over the parameters that do not press on a bound. */
    double[] direction(double[] unit) {
      double[] direction = gradient;
      boolean[] held = new boolean[unit.length];
      for (int pass = 0; pass <= 2; pass++) {
        for (int p = 0; p < unit.length; p++) {
          held[p] |= direction[p] < 0 ? unit[p] <= MARGIN : unit[p] >= 1 - MARGIN;
        }
        direction =
            Dense.tabulate(
                    unit.length,
                    unit.length,
                    (p, q) -> p != q && (held[p] || held[q]) ? 0 : curvature.get(p, q))
                .solve(Vectors.tabulate(unit.length, p -> held[p] ? 0 : gradient[p]));
      }
      return direction;
    }
  }

  /**
   * By differences over a part of each standard deviation, which rounding in the filter does not
   * upset.
   */
  private Slopes slopes(Trial here, Dense covariance) {
    int size = space.size();
    Dense precision = covariance.inverse();
    List<Trial> around =
        at(
                IntStream.range(0, 2 * size)
                    .mapToObj(
                        k -> {
                          double[] unit = here.unit.clone();
                          unit[k / 2] +=
                              (k % 2 == 0 ? -1 : 1)
                                  * Math.max(
                                      1e-4,
                                      Math.min(0.02, 0.3 / Math.sqrt(precision.get(k / 2, k / 2))));
                          return unit;
                        })
                    .toList())
            .stream()
            .map(trial -> Double.isFinite(trial.height()) ? trial : here)
            .toList();
    double[] gradient = new double[size];
    double[] ofPrior = new double[size];
    List<double[]> scores = new ArrayList<>();
    for (int p = 0; p < size; p++) {
      Trial below = around.get(2 * p);
      Trial above = around.get(2 * p + 1);
      double down = here.unit[p] - below.unit[p];
      double up = above.unit[p] - here.unit[p];
      double distance = Math.max(MARGIN, down + up);
      gradient[p] = (above.height() - below.height()) / distance;
      double bend =
          down * up == 0
              ? 0
              : 2
                  * ((here.logPriors[p] - below.logPriors[p]) / down
                      - (above.logPriors[p] - here.logPriors[p]) / up)
                  / distance;
      ofPrior[p] = FLAT + Math.max(0, bend);
      double[] score = Vectors.minus(above.value.densities(), below.value.densities());
      double mean = StatUtils.mean(score);
      scores.add(Arrays.stream(score).map(x -> (x - mean) / distance).toArray());
    }
    Dense byPeriod = Dense.ofRows(scores).transpose();
    return new Slopes(gradient, byPeriod.transposeTimes(byPeriod).plus(Dense.diagonal(ofPrior)));
  }
}
