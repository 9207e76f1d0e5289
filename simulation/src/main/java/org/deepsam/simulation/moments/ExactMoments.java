package org.deepsam.simulation.moments;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.firstorder.LinearSolution;

/** The long-run moments of a linear solution, from its autocovariances. Safe for many threads. */
public final class ExactMoments {
  /** In units of λ^¼ periods. The HP filter's weights have fallen by about 1e-9 there. */
  private static final double REACH = 32;

  /**
   * A level below this share of its standard deviation is a zero that the steady state's search
   * left inexact.
   */
  private static final double ZERO = 1e-4;

  /** A series that varies by less than this share of its level is constant. */
  private static final double ROUNDING = 1e-11;

  private final Economy economy;
  private final List<Moment> moments;
  private final Sampling sampling;
  private final List<String> names;
  private final int[] entries;

  /**
   * A filtered covariance is the sum of these times the plain ones, so many periods to each side.
   */
  private final double[] weights;

  public ExactMoments(Economy economy, List<Moment> moments, Sampling sampling) {
    this.economy = economy;
    this.moments = moments;
    this.sampling = sampling;
    names = MomentCalculator.observables(moments);
    entries = economy.series().positions(names);
    weights =
        sampling.smoothing() > 0 && !sampling.hamilton()
            ? hpWeights(sampling.smoothing())
            : new double[] {1};
  }

  /** The filter applied twice to a pulse, in a sample so long that its ends do not matter. */
  private static double[] hpWeights(double smoothing) {
    int reach = (int) Math.ceil(REACH * Math.sqrt(Math.sqrt(Math.max(1, smoothing))));
    boolean[] observed = new boolean[4 * reach + 1];
    Arrays.fill(observed, true);
    HpFilter filter = new HpFilter(observed, smoothing);
    double[][] pulse = SampleObserver.asLane(Vectors.oneHot(observed.length, 2 * reach));
    double[] weights =
        Arrays.copyOfRange(
            SampleObserver.sample(filter.cycle(filter.cycle(pulse))), 2 * reach, 3 * reach + 1);
    // They must sum to zero, or a very persistent series would leak into its cycle.
    weights[0] = -2 * Arrays.stream(weights).skip(1).sum();
    return weights;
  }

  /** A moment that does not exist is NaN. */
  public double[] of(LinearSolution solution) {
    Statistics statistics = new Statistics(solution);
    return moments.stream()
        .mapToDouble(
            moment ->
                moment.parts().stream()
                    .mapToDouble(statistics::of)
                    .reduce((above, below) -> above / below)
                    .orElseThrow())
        .map(value -> Double.isFinite(value) ? value : Double.NaN)
        .toArray();
  }

  private final class Statistics {
    private final Autocovariances autocovariances;
    private final double[] steady;
    private final Map<Series, LinearSeries> cycles = new HashMap<>();
    private final Map<Series, Double> variances = new HashMap<>();

    Statistics(LinearSolution solution) {
      autocovariances =
          new Autocovariances(
              solution.motion(),
              economy.hasShocks() ? solution.covariance() : solution.motion().times(0),
              solution.observables().selectRows(entries),
              sampling);
      Dense now = autocovariances.atYears(0);
      double[] levels = Vectors.select(solution.steady().observables(), entries);
      steady =
          Vectors.tabulate(
              levels.length,
              e -> Math.abs(levels[e]) < ZERO * Math.sqrt(now.get(e, e)) ? 0 : levels[e]);
    }

    double of(Statistic statistic) {
      Series first = statistic.first();
      Series second = statistic.second();
      return switch (statistic.kind()) {
        case MEAN -> linear(first).level();
        case VAR -> variance(first);
        case SD -> Math.sqrt(variance(first));
        case SKEWNESS -> variance(first) > 0 && !economy.process().switches() ? 0 : Double.NaN;
        case COV -> covariance(statistic);
        case SLOPE -> covariance(statistic) / variance(second);
        case CORR, AUTOCORR ->
            covariance(statistic) / Math.sqrt(variance(first) * variance(second));
      };
    }

    private LinearSeries linear(Series series) {
      return LinearSeries.of(series.tree(), names, steady);
    }

    private LinearSeries cycle(Series series) {
      return cycles.computeIfAbsent(
          series,
          key -> {
            LinearSeries x = linear(key);
            return sampling.hamilton() && autocovariances.atPeriods(x, x, 0) > 0
                ? x.filtered(
                    new HamiltonFilter(sampling)
                        .weights(lag -> autocovariances.atPeriods(x, x, lag)))
                : x;
          });
    }

    private double variance(Series series) {
      return variances.computeIfAbsent(
          series,
          key -> {
            double variance = filtered(cycle(key), cycle(key), 0);
            double noise = ROUNDING * (key.hasNoUnits() ? 1 : linear(key).level());
            return variance <= noise * noise ? 0 : variance;
          });
    }

    private double covariance(Statistic statistic) {
      LinearSeries x = cycle(statistic.first());
      LinearSeries y = cycle(statistic.second());
      if (variance(statistic.first()) * variance(statistic.second()) == 0) {
        return 0;
      }
      return sampling.equals(Sampling.CONTINUOUS) && !statistic.needsPeriods()
          ? Autocovariances.form(x, 0, autocovariances.atYears(statistic.lag()), y, 0)
          : filtered(x, y, sampling.periods(statistic.lag()));
    }

    private double filtered(LinearSeries x, LinearSeries y, int lag) {
      double sum = 0;
      for (int k = 1 - weights.length; k < weights.length; k++) {
        sum += weights[Math.abs(k)] * autocovariances.atPeriods(x, y, lag + k);
      }
      return sum;
    }
  }
}
