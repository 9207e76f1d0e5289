package org.deepsam.solver.training;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

/** The largest eigenvalues of a covariance, with a row for each eigenvector. */
record Components(double[] variances, Dense axes) {
  static Components of(Dense covariance, int most, double leastShare) {
    Factors.Eigensystem eigen = covariance.trace() > 0 ? Factors.ofSymmetric(covariance) : null;
    if (eigen == null || eigen.values().length == 0) {
      throw new UntrustedResultException(
          "no distribution near the steady state is feasible, so there is nothing to train on."
              + " Check what the model requires and what it conserves.");
    }
    ToDoubleFunction<Integer> variance = k -> eigen.values()[k];
    List<Integer> order =
        IntStream.range(0, covariance.rows())
            .boxed()
            .sorted(Comparator.comparingDouble(variance).reversed())
            .toList();
    List<Integer> kept =
        order.stream()
            .limit(most)
            .filter(
                k -> variance.applyAsDouble(k) > leastShare * variance.applyAsDouble(order.get(0)))
            .toList();
    return new Components(
        kept.stream().mapToDouble(variance).toArray(),
        Dense.ofRows(kept.stream().map(k -> eigen.vectors()[k]).toList()));
  }

  /**
   * Of the sum of the rows' outer products, by way of the smaller of the two products of the matrix
   * with itself.
   */
  static Components ofRows(Dense rows, int most, double leastShare) {
    if (rows.columns() <= rows.rows()) {
      return of(rows.transposeTimes(rows), most, leastShare);
    }
    Components left = of(rows.times(rows.transpose()), most, leastShare);
    return new Components(
        left.variances, left.scaled(variance -> 1 / Math.sqrt(variance)).times(rows));
  }

  Dense scaled(DoubleUnaryOperator factor) {
    return axes.scaledRows(Arrays.stream(variances).map(factor).toArray());
  }
}
