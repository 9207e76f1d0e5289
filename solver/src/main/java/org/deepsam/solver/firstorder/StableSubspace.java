package org.deepsam.solver.firstorder;

import java.util.Arrays;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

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

  /**
   * D such that v = D·g on every stable path. The first {@code jumps} unknowns are v, and some of
   * those may be prices, each with an infinite root.
   */
  static Dense slope(Dense system, int jumps, int prices, String place) {
    int n = system.rows();
    // Measuring v in this unit balances the two couplings, whatever units the model uses.
    double unit = Math.sqrt(norm(system, 0, jumps, jumps, n) / norm(system, jumps, n, 0, jumps));
    unit = unit > 0 && Double.isFinite(unit) ? unit : 1;
    double[] units = new double[n];
    Arrays.fill(units, 1);
    Arrays.fill(units, 0, jumps, unit);
    Dense balanced = system.scaledRows(Vectors.tabulate(n, e -> 1 / units[e])).scaledColumns(units);
    double shift =
        (prices > 0 ? 0 : SHIFT)
            * Math.max(norm(balanced, 0, jumps, 0, jumps), norm(balanced, jumps, n, jumps, n))
            / Math.sqrt(n);

    // Twice the projection on the unstable subspace, which is zero on the stable one.
    Dense unstable = sign(balanced.plus(-shift, Dense.identity(n)), place).plus(Dense.identity(n));
    long roots = Math.round(unstable.trace() / 2);
    if (roots != jumps) {
      throw new UntrustedResultException(
          (roots > jumps ? "the model has no stable solution" : "the model is indeterminate")
              + place
              + ": linearised at its steady state, it has "
              + (roots - prices)
              + " unstable root(s) for "
              + (jumps - prices)
              + " forward-looking value(s) (the Blanchard-Kahn condition). "
              + (roots > jumps
                  ? "The distribution moves away from its steady state whatever agents expect;"
                      + " check the signs in the drift"
                  : "Many paths return to the steady state; check the signs in the flow, which must"
                      + " discount the values")
              + ", and the parameters.");
    }
    Dense onValues = unstable.block(0, n, 0, jumps);
    Dense onCells = unstable.block(0, n, jumps, n);
    Dense slope = Factors.leastSquares(onValues, onCells);
    if (!(onCells.plus(-1, onValues.times(slope)).norm() <= 1e-4 * unstable.norm())) {
      throw new UntrustedResultException(
          "the model has no stable solution"
              + place
              + ": from some distributions near its steady state, no values lead back to it"
              + " (the Blanchard-Kahn rank condition). Check the signs in the flow and the drift.");
    }
    return slope.times(-unit);
  }

  /** Newton's iteration Z ← (Z + Z⁻¹)/2, with scaling at first (Higham 2008, chapter 5). */
  private static Dense sign(Dense matrix, String place) {
    Dense z = matrix;
    double lastChange = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      Dense inverse = z.inverse();
      double scale = iteration < SCALED_ITERATIONS ? Math.sqrt(inverse.norm() / z.norm()) : 1;
      Dense next = z.times(scale / 2).plus(0.5 / scale, inverse);
      double change = next.plus(-1, z).norm() / next.norm();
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

  private static double norm(Dense matrix, int top, int bottom, int left, int right) {
    return matrix.block(top, bottom, left, right).norm();
  }
}
