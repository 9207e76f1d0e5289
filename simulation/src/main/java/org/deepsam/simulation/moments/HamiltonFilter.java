package org.deepsam.simulation.moments;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

/**
 * Hamilton's (2018) filter: the cycle is the residual of a regression of a series on a constant and
 * on one year of its own values, the latest of them two years earlier.
 */
final class HamiltonFilter {
  private final int horizon;
  private final int lags;

  HamiltonFilter(Sampling sampling) {
    horizon = sampling.periods(2);
    lags = sampling.periods(1);
  }

  /** Of a sample. A period is NaN if it or any of its regressors is missing. */
  double[] cycle(double[] x) {
    int[] rows =
        IntStream.range(horizon + lags - 1, x.length)
            .filter(
                t ->
                    Double.isFinite(x[t])
                        && IntStream.range(0, lags)
                            .allMatch(k -> Double.isFinite(x[t - horizon - k])))
            .toArray();
    double[] cycle = Vectors.tabulate(x.length, t -> Double.NaN);
    if (rows.length > lags + 1) {
      double level = x[rows[0]];
      Dense regressors =
          Dense.of(
              rows.length,
              lags + 1,
              Vectors.tabulate(
                  rows.length * (lags + 1),
                  e ->
                      e % (lags + 1) == lags
                          ? 1
                          : x[rows[e / (lags + 1)] - horizon - e % (lags + 1)] - level));
      double[] later = Vectors.tabulate(rows.length, r -> x[rows[r]] - level);
      double[] fitted = regressors.times(Factors.regression(regressors, later));
      IntStream.range(0, rows.length).forEach(r -> cycle[rows[r]] = later[r] - fitted[r]);
    }
    return cycle;
  }

  /**
   * Of repeating paths with mean zero, by period and lane. Their autocovariances are by lag and
   * lane.
   */
  double[][] cycle(double[][] x, IntFunction<double[]> autocovariances) {
    List<double[]> byLag = IntStream.range(0, horizon + lags).mapToObj(autocovariances).toList();
    double[][] coefficients = new double[lags][x[0].length];
    for (int l = 0; l < x[0].length; l++) {
      int lane = l;
      double[] solved = coefficients(lag -> byLag.get(lag)[lane]);
      IntStream.range(0, lags).forEach(k -> coefficients[k][lane] = solved[k]);
    }
    double[][] cycle = new double[x.length][];
    for (int t = 0; t < x.length; t++) {
      cycle[t] = x[t].clone();
      for (int k = 0; k < lags; k++) {
        PathObserver.addProduct(
            cycle[t], -1, coefficients[k], x[Math.floorMod(t - horizon - k, x.length)]);
      }
    }
    return cycle;
  }

  /** The cycle as a weight on each period back, given a series' autocovariances by lag. */
  double[] weights(IntToDoubleFunction autocovariance) {
    double[] solved = coefficients(autocovariance);
    return Vectors.tabulate(
        horizon + lags, back -> back == 0 ? 1 : back < horizon ? 0 : -solved[back - horizon]);
  }

  private double[] coefficients(IntToDoubleFunction autocovariance) {
    return Factors.regression(
        Dense.tabulate(lags, lags, (i, j) -> autocovariance.applyAsDouble(Math.abs(i - j))),
        Vectors.tabulate(lags, k -> autocovariance.applyAsDouble(horizon + k)));
  }
}
