package org.deepsam.solver.builtin.household;

import java.util.List;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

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
  static List<double[]> carrying(double[] functional, Dense operator, int count) {
    int n = operator.rows();
    // Rounding decides the signs of the basis, and stored weights depend on them, so any
    // rearrangement of this arithmetic makes old solutions be refused.
    Dense inverse =
        Factors.portableInverse(operator.subtractedFrom(Vectors.tabulate(n, e -> SHIFT)));
    Dense basis = Dense.of(n, count, Vectors.tabulate(n * count, e -> Seeds.uniform(0, e)));
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      basis = orthonormal(withoutMass(Factors.portableProduct(inverse, basis)), false);
    }
    return Factors.portableProduct(
            basis, orthonormal(basis.transposeTimes(Dense.column(functional)), true))
        .transpose()
        .rowList();
  }

  private static Dense withoutMass(Dense basis) {
    // Seen as half as many rows, each column holds one vector's cells of one labour state.
    int nodes = basis.rows() / 2;
    double[] totals =
        Dense.of(nodes, 2 * basis.columns(), basis.entries())
            .transposeTimes(Vectors.tabulate(nodes, e -> 1));
    return Dense.tabulate(
        basis.rows(),
        basis.columns(),
        (cell, k) -> basis.get(cell, k) - totals[cell % 2 * basis.columns() + k] / nodes);
  }

  private static Dense orthonormal(Dense columns, boolean square) {
    return Factors.orthonormal(columns, square)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "the forward operator has too few modes; lower projection.modes"));
  }
}
