package org.deepsam.solver;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Small operations on EJML's matrices. */
public final class Matrices {
  private Matrices() {}

  /** (I − years·J)⁻¹: what an implicit step of that length leaves of a departure. */
  public static DMatrixRMaj resolvent(double years, DMatrixRMaj jacobian) {
    DMatrixRMaj result = CommonOps_DDRM.identity(jacobian.numRows);
    CommonOps_DDRM.addEquals(result, -years, jacobian);
    if (!CommonOps_DDRM.invert(result)) {
      result.fill(Double.NaN);
    }
    return result;
  }

  public static double[] times(DMatrixRMaj matrix, double[] vector) {
    return CommonOps_DDRM.mult(matrix, DMatrixRMaj.wrap(vector.length, 1, vector), null).data;
  }
}
