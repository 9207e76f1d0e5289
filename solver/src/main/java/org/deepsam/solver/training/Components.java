package org.deepsam.solver.training;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.Matrices;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The largest eigenvalues of a covariance, with a row for each eigenvector. */
record Components(double[] variances, DMatrixRMaj axes) {
  static Components of(DMatrixRMaj covariance, int most, double leastShare) {
    Matrices.Eigensystem eigen =
        CommonOps_DDRM.trace(covariance) > 0 ? Matrices.ofSymmetric(covariance) : null;
    if (eigen == null || eigen.values().length == 0) {
      throw new UntrustedResultException(
          "no distribution near the steady state is feasible, so there is nothing to train on."
              + " Check what the model requires and what it conserves.");
    }
    ToDoubleFunction<Integer> variance = k -> eigen.values()[k];
    List<Integer> order =
        IntStream.range(0, covariance.numRows)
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
        new DMatrixRMaj(kept.stream().map(k -> eigen.vectors()[k]).toArray(double[][]::new)));
  }

  DMatrixRMaj scaled(DoubleUnaryOperator factor) {
    DMatrixRMaj rows = axes.copy();
    CommonOps_DDRM.multRows(Arrays.stream(variances).map(factor).toArray(), rows);
    return rows;
  }
}
