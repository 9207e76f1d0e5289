package org.deepsam.solver.training;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.firstorder.FirstOrderSolution;

/**
 * What a residual does to the observables, at once and through the distribution. On a fine grid, or
 * where a price responds strongly, a residual that is small in every equation can still move them
 * much, so the loss counts these effects too.
 */
final class ResidualEffects {
  private static final int MOST = 32;

  /** Years until an effect is looked at. */
  private static final double[] DELAYS = {0.25, 1, 4};

  /** A year: how fast the residual fades. */
  private static final double[] RATES = {0.25, 0.5, 2, 8};

  /** The size of the effects in the loss, in sizes of the residual itself. */
  static final double WEIGHT = 5;

  /** Of an observable's terms. One that moves by less is judged against this. */
  private static final double LEAST_MOVE = 1e-3;

  private ResidualEffects() {}

  /**
   * A row for each effect, to be applied to a residual over its sizes. Empty if there are none.
   *
   * @param scaled the baseline's residuals over their sizes, with a row for each sample
   */
  static Optional<Dense> of(Baseline baseline, List<Centre> samples, double[] sizes, Dense scaled) {
    FirstOrderSolution firstOrder = baseline.firstOrder();
    FirstOrderSolution.States states = firstOrder.states();
    Dense slopes =
        firstOrder.observableSlopes().scaledRows(inverseSpreads(baseline, samples)).transpose();
    Dense direct = slopes.block(0, sizes.length, 0, slopes.columns());
    Dense byState =
        states
            .lift()
            .transposeTimes(
                slopes
                    .block(sizes.length, slopes.rows(), 0, slopes.columns())
                    .plus(firstOrder.slope().transposeTimes(direct)));
    Dense byValue = direct;
    for (double delay : DELAYS) {
      Dense decay = states.motion().resolvent(delay);
      byValue =
          byValue.beside(
              firstOrder
                  .driftByValues()
                  .transposeTimes(
                      states
                          .keep()
                          .transposeTimes(decay.transposeTimes(decay.transposeTimes(byState))))
                  .times(Math.sqrt(delay)));
    }
    Dense all = Dense.zeros(0, sizes.length);
    for (double rate : RATES) {
      all =
          all.above(
              firstOrder.absorbing(rate).transposeTimes(byValue).transpose().scaledColumns(sizes));
    }
    if (!(all.norm() > 0) || !all.isFinite()) {
      return Optional.empty();
    }
    Dense effects = Components.ofRows(all, MOST, 1e-10).scaled(Math::sqrt);
    double size = usualLength(scaled.times(effects.transpose()));
    return size > 0
        ? Optional.of(effects.times(WEIGHT * usualLength(scaled) / size))
        : Optional.empty();
  }

  /** That of seven rows in ten, so that a few samples at a kink do not set it. */
  static double usualLength(Dense rows) {
    return Math.sqrt(
        StatUtils.percentile(
            rows.rowList().stream().mapToDouble(row -> Vectors.dot(row, row)).toArray(), 70));
  }

  private static double[] inverseSpreads(Baseline baseline, List<Centre> samples) {
    List<double[]> seen = baseline.observables(samples);
    double[] gross = baseline.firstOrder().grossObservables();
    return Vectors.tabulate(
        gross.length,
        e -> {
          double spread =
              Math.max(
                  LEAST_MOVE * gross[e],
                  Math.sqrt(
                      IntStream.range(0, seen.size())
                          .mapToDouble(
                              k ->
                                  Math.pow(
                                      seen.get(k)[e] - samples.get(k).steady().observables()[e], 2))
                          .filter(Double::isFinite)
                          .average()
                          .orElse(0)));
          return spread > 0 ? 1 / spread : 0;
        });
  }
}
