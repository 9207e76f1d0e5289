package org.deepsam.solver.builtin.household;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRDecomposition;

/** The subspace of a forward operator's slowest decaying modes. */
final class SlowModes {
  private static final int ITERATIONS = 400;

  /** Shifts the operator just enough to invert it; the slowest modes then dominate the inverse. */
  private static final double SHIFT = 0.02;

  private SlowModes() {}

  /**
   * An orthonormal basis in which only the first vector has a part along {@code functional}. The
   * cells alternate between two labour states, and no vector changes the total mass of either.
   *
   * <p>Orthogonal iteration finds the subspace itself, so the eigenvectors, which are nearly
   * parallel, are never needed one by one.
   */
  static List<double[]> carrying(double[] functional, DMatrixRMaj operator, int count) {
    int n = operator.numRows;
    // Rounding decides the signs of the basis, and stored weights depend on them, so any
    // rearrangement of this arithmetic makes old solutions be refused.
    DMatrixRMaj inverse = CommonOps_DDRM.identity(n);
    CommonOps_DDRM.add(SHIFT, inverse, -1, operator, inverse);
    CommonOps_DDRM.invert(inverse);
    DMatrixRMaj basis =
        DMatrixRMaj.wrap(n, count, Vectors.tabulate(n * count, e -> Seeds.uniform(0, e)));
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      basis = CommonOps_DDRM.mult(inverse, basis, null);
      removeMass(basis);
      basis = orthonormal(basis, true);
    }
    DMatrixRMaj loadings =
        CommonOps_DDRM.multTransA(basis, DMatrixRMaj.wrap(n, 1, functional), null);
    return List.of(
        CommonOps_DDRM.transpose(
                CommonOps_DDRM.mult(basis, orthonormal(loadings, false), null), null)
            .get2DData());
  }

  private static void removeMass(DMatrixRMaj basis) {
    // Seen as half as many rows, each column holds one vector's cells of one labour state.
    DMatrixRMaj byLabour = DMatrixRMaj.wrap(basis.numRows / 2, 2 * basis.numCols, basis.data);
    double[] totals = CommonOps_DDRM.sumCols(byLabour, null).data;
    Arrays.setAll(basis.data, e -> basis.data[e] - totals[e % totals.length] / byLabour.numRows);
  }

  private static DMatrixRMaj orthonormal(DMatrixRMaj columns, boolean compact) {
    QRDecomposition<DMatrixRMaj> qr =
        DecompositionFactory_DDRM.qr(columns.numRows, columns.numCols);
    if (!qr.decompose(columns)) {
      throw new IllegalArgumentException(
          "the forward operator has too few modes; lower projection.modes");
    }
    return qr.getQ(null, compact);
  }
}
