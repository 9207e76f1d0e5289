package org.deepsam.surrogate.fit;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * Least squares on a {@link Basis}. The coefficients have a row for each term, a column for each
 * moment.
 */
public record PolynomialSurrogate(int degree, double[][] coefficients) implements Serializable {
  private static final int MAX_DEGREE = 8;
  private static final int MAX_TERMS = 800;
  private static final int ROWS_PER_TERM = 8;

  /** A term of which the earlier ones leave less than this share is not determined by the draws. */
  private static final double LEAST_NEW_SHARE = 1e-6;

  /** One pass of MLlib gives the normal equations of every moment and every lower degree. */
  static PolynomialSurrogate fit(JavaRDD<Sample> training, long rows, int dimensions, int columns) {
    int top = MAX_DEGREE;
    while (top > 1 && Basis.size(dimensions, top) > Math.min(MAX_TERMS, rows / ROWS_PER_TERM)) {
      top--;
    }
    Basis basis = new Basis(dimensions, top);
    int offset = Basis.size(dimensions, top);
    int width = offset + columns;
    RowMatrix table =
        new RowMatrix(
            training
                .map(
                    s ->
                        org.apache.spark.mllib.linalg.Vectors.dense(
                            Vectors.concat(basis.at(s.unit()), s.fitted())))
                .rdd(),
            rows,
            width);
    DMatrixRMaj gramian = DMatrixRMaj.wrap(width, width, table.computeGramianMatrix().toArray());
    for (int degree = top; ; degree--) {
      int terms = Basis.size(dimensions, degree);
      DMatrixRMaj normal = CommonOps_DDRM.extract(gramian, 0, terms, 0, terms);
      var cholesky = DecompositionFactory_DDRM.chol(terms, true);
      boolean positive = cholesky.decompose(normal.copy());
      if (degree == 0 || (positive && isDetermined(normal, cholesky.getT(null)))) {
        return new PolynomialSurrogate(
            degree,
            solve(cholesky.getT(null), CommonOps_DDRM.extract(gramian, 0, terms, offset, width)));
      }
    }
  }

  /** False for a degree that the draws cannot support, as on a grid with few levels. */
  private static boolean isDetermined(DMatrixRMaj normal, DMatrixRMaj factor) {
    return IntStream.range(0, normal.numRows)
        .allMatch(t -> factor.get(t, t) * factor.get(t, t) > LEAST_NEW_SHARE * normal.get(t, t));
  }

  /** (L·Lᵀ)⁻¹·right, for a lower triangle L. */
  private static double[][] solve(DMatrixRMaj lower, DMatrixRMaj right) {
    double[][] columns = CommonOps_DDRM.transpose(right, null).get2DData();
    double[] upper = CommonOps_DDRM.transpose(lower, null).data;
    for (double[] column : columns) {
      TriangularSolver_DDRM.solveL(lower.data, column, column.length);
      TriangularSolver_DDRM.solveU(upper, column, column.length);
    }
    return CommonOps_DDRM.transpose(new DMatrixRMaj(columns), null).get2DData();
  }

  double[] at(Basis basis, double[] unit) {
    double[] terms = basis.at(unit);
    double[] sum = new double[coefficients[0].length];
    for (int t = 0; t < terms.length; t++) {
      Vectors.addScaled(sum, terms[t], coefficients[t]);
    }
    return sum;
  }
}
