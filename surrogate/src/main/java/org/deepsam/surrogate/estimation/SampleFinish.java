package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * Finishes an estimate on simulated samples like the data's. They cost too much to search on, so
 * the search is on the surrogate, which is corrected to them at each new point.
 */
final class SampleFinish {
  private static final int MAX_CORRECTIONS = 8;
  private static final int SLOPE_SAMPLES = 128;

  /**
   * In widths of the bounds. Switches fall on whole months, so a much shorter step would be noisy.
   */
  private static final double SLOPE_STEP = 0.02;

  /** The slopes are measured again after a move of this many widths. */
  private static final double SLOPES_HOLD = 0.1;

  /**
   * A step is too small to matter if it moves no moment by this share of its spread over samples.
   */
  private static final double SETTLED = 0.05;

  /** Data this much more variable than the model are weighted by their own covariance. */
  private static final double UNLIKE = 10;

  /**
   * The samples at one point.
   *
   * @param count of those in which every moment exists
   */
  record Samples(
      double[] point, List<double[]> samples, double[] mean, RealMatrix covariance, int count) {}

  private record Slopes(double[] point, RealMatrix extra) {}

  private final Estimator.Source source;
  private final Targets targets;
  private final ParameterBounds bounds;
  private final Map<List<Double>, Samples> byPoint = new HashMap<>();
  private final List<Slopes> slopes = new ArrayList<>();

  SampleFinish(Estimator.Source source, Targets targets, ParameterBounds bounds) {
    this.source = source;
    this.targets = targets;
    this.bounds = bounds;
  }

  Samples at(double[] point) {
    return byPoint.computeIfAbsent(
        Arrays.stream(point).boxed().toList(),
        key -> {
          List<double[]> samples = source.samples(point, SampleSimulator.USUAL_COUNT);
          List<double[]> whole = samples.stream().filter(SampleFinish::isWhole).toList();
          if (2 * whole.size() < samples.size()) {
            throw new UntrustedResultException(
                "in most simulated samples"
                    + bounds.locate(bounds.fromUnit(point))
                    + ", a target does not exist, because a series in it never moves or is not"
                    + " positive. Choose another target, or narrow the bounds under free.");
          }
          return new Samples(
              point,
              samples,
              SampleSimulator.mean(whole),
              new Covariance(whole.toArray(double[][]::new)).getCovarianceMatrix(),
              whole.size());
        });
  }

  private static boolean isWhole(double[] moments) {
    return Double.isFinite(Vectors.maxAbs(moments));
  }

  /** The surrogate with the samples' level at a point. */
  MomentFunction level(double[] point) {
    return CorrectedSurrogate.inLevel(source.surrogate(), targets, point, at(point).mean);
  }

  /** The surrogate with the samples' level and slopes at a point. */
  MomentFunction around(double[] point) {
    MomentFunction level = level(point);
    Slopes near =
        slopes.stream()
            .filter(known -> Vectors.maxAbs(Vectors.minus(known.point, point)) < SLOPES_HOLD)
            .findFirst()
            .orElseGet(
                () -> {
                  slopes.add(new Slopes(point, extraSlopes(at(point), level)));
                  return slopes.get(slopes.size() - 1);
                });
    return CorrectedSurrogate.tilted(level, point, near.extra);
  }

  /** The surrogate takes the same step, so the curvature that both have cancels. */
  private RealMatrix extraSlopes(Samples here, MomentFunction level) {
    RealMatrix extra = MatrixUtils.createRealMatrix(targets.size(), bounds.size());
    for (int p = 0; p < bounds.size(); p++) {
      double step = here.point[p] > 0.5 ? -SLOPE_STEP : SLOPE_STEP;
      double[] moved = here.point.clone();
      moved[p] += step;
      List<double[]> after =
          source.samples(
              moved, source.movesSwitches(p) ? SampleSimulator.USUAL_COUNT : SLOPE_SAMPLES);
      double[] change =
          SampleSimulator.mean(
              IntStream.range(0, after.size())
                  .mapToObj(k -> Vectors.minus(after.get(k), here.samples.get(k)))
                  .toList());
      double[] predicted = Vectors.minus(level.at(moved), here.mean);
      extra.setColumn(p, Vectors.tabulate(change.length, m -> (change[m] - predicted[m]) / step));
    }
    return extra;
  }

  GaussNewton.Fit finish(Objective objective, double[] start) {
    Samples best = at(start);
    double[] point = start;
    for (int round = 0; round < MAX_CORRECTIONS; round++) {
      Samples now = at(point);
      GaussNewton.Fit next = GaussNewton.minimise(around(point), objective, point);
      boolean settled =
          IntStream.range(0, targets.size())
              .allMatch(
                  m ->
                      Math.abs(next.moments()[m] - now.mean[m])
                          <= SETTLED * Math.sqrt(now.covariance.getEntry(m, m))
                              + 1e-6 * Math.abs(now.mean[m]));
      if (settled) {
        return fit(objective, at(next.point()), true);
      }
      if (objective.value(now.mean) <= objective.value(best.mean)) {
        best = now;
        point = next.point();
      } else {
        // The correction did not hold that far, so half the step is tried.
        double[] from = best.point;
        point = Vectors.tabulate(from.length, p -> (from[p] + now.point[p]) / 2);
      }
    }
    // Within the noise of the samples, a step may promise a gain and never bring it.
    return fit(objective, best, Vectors.maxAbs(Vectors.minus(point, best.point)) < SLOPE_STEP);
  }

  private static GaussNewton.Fit fit(Objective objective, Samples here, boolean converged) {
    return new GaussNewton.Fit(here.point, here.mean, objective.value(here.mean), converged);
  }

  /**
   * The second step's weights, from the samples at the first step's estimate. Empty if their
   * covariance is singular, or the data vary far more than they do.
   */
  Optional<RealMatrix> optimalRoot(double[] point) {
    RealMatrix covariance = at(point).covariance;
    boolean unlike =
        IntStream.range(0, targets.size())
            .anyMatch(m -> targets.se()[m] > UNLIKE * Math.sqrt(covariance.getEntry(m, m)));
    return unlike
        ? Optional.empty()
        : CovarianceMatrix.ifRegular(covariance, targets.names())
            .map(CovarianceMatrix::inverseRoot);
  }
}
