package org.deepsam.solver.equilibrium;

import java.util.Arrays;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.Matrices;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;

/**
 * The stable paths of d(v, g)/dt = H·(v, g), by the matrix sign function. Its trace counts the
 * unstable roots, which is the check of Blanchard and Kahn (1980).
 */
final class StableSubspace {
  private static final int MAX_ITERATIONS = 60;
  private static final int SCALED_ITERATIONS = 8;

  /** Of the fastest rate. It makes a root of exactly zero count as stable. */
  private static final double SHIFT = 1e-8;

  private StableSubspace() {}

  /** D such that v = D·g on every stable path. The first {@code jumps} unknowns are v. */
  static DMatrixRMaj slope(DMatrixRMaj system, int jumps, String place) {
    int n = system.numRows;
    // Measuring v in this unit balances the two couplings, whatever units the model uses.
    double unit = Math.sqrt(norm(system, 0, jumps, jumps, n) / norm(system, jumps, n, 0, jumps));
    unit = unit > 0 && Double.isFinite(unit) ? unit : 1;
    double[] units = new double[n];
    Arrays.fill(units, 1);
    Arrays.fill(units, 0, jumps, unit);
    DMatrixRMaj balanced = system.copy();
    CommonOps_DDRM.divideRows(units, balanced);
    CommonOps_DDRM.multCols(balanced, units);
    double shift =
        SHIFT
            * Math.max(norm(balanced, 0, jumps, 0, jumps), norm(balanced, jumps, n, jumps, n))
            / Math.sqrt(n);
    CommonOps_DDRM.addEquals(balanced, -shift, CommonOps_DDRM.identity(n));

    // Twice the projection on the unstable subspace, which is zero on the stable one.
    DMatrixRMaj unstable = sign(balanced, place);
    CommonOps_DDRM.addEquals(unstable, CommonOps_DDRM.identity(n));
    long roots = Math.round(CommonOps_DDRM.trace(unstable) / 2);
    if (roots != jumps) {
      throw new UntrustedResultException(
          (roots > jumps ? "the model has no stable solution" : "the model is indeterminate")
              + place
              + ": linearised at its steady state, it has "
              + roots
              + " unstable root(s) for "
              + jumps
              + " forward-looking value(s) (the Blanchard-Kahn condition). "
              + (roots > jumps
                  ? "The distribution moves away from its steady state whatever agents expect;"
                      + " check the signs in the drift"
                  : "Many paths return to the steady state; check the signs in the flow, which must"
                      + " discount the values")
              + ", and the parameters.");
    }
    DMatrixRMaj onValues = CommonOps_DDRM.extract(unstable, 0, n, 0, jumps);
    DMatrixRMaj onCells = CommonOps_DDRM.extract(unstable, 0, n, jumps, n);
    DMatrixRMaj slope = Matrices.leastSquares(onValues, onCells);
    Matrices.addProduct(-1, onValues, slope, onCells);
    if (!(NormOps_DDRM.normF(onCells) <= 1e-4 * NormOps_DDRM.normF(unstable))) {
      throw new UntrustedResultException(
          "the model has no stable solution"
              + place
              + ": from some distributions near its steady state, no values lead back to it"
              + " (the Blanchard-Kahn rank condition). Check the signs in the flow and the drift.");
    }
    CommonOps_DDRM.scale(-unit, slope);
    return slope;
  }

  /** Newton's iteration Z ← (Z + Z⁻¹)/2, with scaling at first (Higham 2008, chapter 5). */
  private static DMatrixRMaj sign(DMatrixRMaj matrix, String place) {
    DMatrixRMaj z = matrix;
    double lastChange = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      DMatrixRMaj inverse = Matrices.inverse(z);
      double scale =
          iteration < SCALED_ITERATIONS
              ? Math.sqrt(NormOps_DDRM.normF(inverse) / NormOps_DDRM.normF(z))
              : 1;
      DMatrixRMaj next = CommonOps_DDRM.add(scale / 2, z, 0.5 / scale, inverse, null);
      double change =
          NormOps_DDRM.normF(CommonOps_DDRM.subtract(next, z, null)) / NormOps_DDRM.normF(next);
      // Convergence is quadratic, so the error is about the square of the change, or rounding.
      if (change < 1e-7 || (change < 1e-5 && change > lastChange)) {
        return next;
      }
      lastChange = change;
      z = next;
    }
    throw new UntrustedResultException(
        "the model cannot be linearised"
            + place
            + ": a root lies on the boundary of stability. Check that the flow discounts the"
            + " values, and that every total which the drift preserves is declared with conserve.");
  }

  private static double norm(DMatrixRMaj matrix, int top, int bottom, int left, int right) {
    return NormOps_DDRM.normF(CommonOps_DDRM.extract(matrix, top, bottom, left, right));
  }
}
