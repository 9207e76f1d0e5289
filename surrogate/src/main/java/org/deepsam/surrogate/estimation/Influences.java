package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * Each period's influence on each target, for prewhitened standard errors.
 *
 * @param series by target and period
 * @param lags of the Newey-West weights
 */
public record Influences(List<double[]> series, int lags) {
  /**
   * Each row of weights gives a sum of the targets, which is prewhitened by its own persistence.
   * Their separate corrections would add variance that the sum does not have, wherever their swings
   * cancel in it.
   */
  RealMatrix covarianceOfSums(RealMatrix weights) {
    double[][] sums =
        weights.multiply(MatrixUtils.createRealMatrix(series.toArray(double[][]::new))).getData();
    return MatrixUtils.createRealMatrix(
        LongRunCovariance.prewhitened(
            List.of(sums),
            Arrays.stream(sums).mapToInt(LongRunCovariance::observed).toArray(),
            lags));
  }
}
