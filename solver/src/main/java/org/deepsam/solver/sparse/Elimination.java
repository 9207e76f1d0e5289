package org.deepsam.solver.sparse;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.BandedFactors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Sparse;

/**
 * Solves with the Jacobian by eliminating the two large blocks, which leaves a small dense system
 * in the border.
 *
 * @param values the change in v that keeps its equations, for a unit change in each free entry of
 *     the border
 * @param cells the same for g
 * @param inverse of the Schur complement
 */
record Elimination(
    BorderedSystem system,
    Sparse jacobian,
    int[] free,
    BandedFactors valueFactors,
    BandedFactors cellFactors,
    Dense values,
    Dense cells,
    Dense inverse) {
  /**
   * Years. A step this long is a Newton step, but leaves a block that conserves mass invertible.
   */
  static final double FOR_EVER = 1e7;

  /** The factors are of I/{@link #FOR_EVER} − J. */
  static Elimination of(
      BorderedSystem s,
      Sparse jacobian,
      int[] free,
      BandedFactors valueFactors,
      BandedFactors cellFactors) {
    Dense values = valueFactors.times(jacobian.select(s.v, free).toDense());
    Dense cells =
        cellFactors.times(
            jacobian.select(s.g, s.v).times(values).plus(jacobian.select(s.g, free).toDense()));
    Dense complement =
        jacobian
            .select(free, free)
            .toDense()
            .plus(jacobian.select(free, s.v).times(values))
            .plus(jacobian.select(free, s.g).times(cells));
    return new Elimination(
        s, jacobian, free, valueFactors, cellFactors, values, cells, complement.inverse());
  }

  /**
   * Applies the inverse of the Jacobian of the equations as they were before the sums were cut. The
   * whole border must be free.
   */
  UnaryOperator<double[]> asInverse() {
    Sparse cellsByValues = jacobian.select(system.g, system.v);
    Sparse borderByValues = jacobian.select(free, system.v);
    Sparse borderByCells = jacobian.select(free, system.g);
    return given -> {
      double[] f = Arrays.copyOf(given, system.inertia.length);
      double[] dv = valueFactors.times(Vectors.select(f, system.v));
      double[] dg =
          cellFactors.times(Vectors.plus(Vectors.select(f, system.g), cellsByValues.times(dv)));
      double[] dy =
          inverse.times(
              Vectors.plus(
                  Vectors.select(f, free),
                  Vectors.plus(borderByValues.times(dv), borderByCells.times(dg))));
      double[] step = new double[f.length];
      Vectors.addAt(step, system.v, 1, Vectors.minus(values.times(dy), dv));
      Vectors.addAt(step, system.g, 1, Vectors.minus(cells.times(dy), dg));
      Vectors.addAt(step, free, 1, dy);
      return Arrays.copyOf(step, given.length);
    };
  }
}
