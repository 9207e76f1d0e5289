package org.deepsam.solver.firstorder;

import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

/** A linear model e·dx/dt = A·x, whose unknowns with e = 1 are inherited from the past. */
record Pencil(Dense matrix, double[] inertia) {
  /** Times the fastest rate. A faster root counts as infinite. */
  private static final double INFINITE = 100;

  /** A year. It makes a root of exactly zero count as stable. */
  private static final double SHIFT = 1e-7;

  int[] where(DoublePredicate kind) {
    return IntStream.range(0, inertia.length).filter(e -> kind.test(inertia[e])).toArray();
  }

  /**
   * On the one stable path, every unknown as a multiple of the inherited ones. Refuses a model with
   * none, or with many.
   */
  Dense stable(String place) {
    int[] values = where(e -> e < 0);
    int[] clearing = where(e -> e == 0);
    int[] cells = where(e -> e > 0);
    int[] moving = ArrayUtils.addAll(values, cells);
    Dense prices =
        clearing.length == 0
            ? Dense.zeros(0, moving.length)
            : matrix
                .select(clearing, clearing)
                .inverse()
                .times(matrix.select(clearing, moving))
                .times(-1);
    Dense identity = Dense.identity(cells.length);
    Dense jumps;
    if (prices.isFinite()) {
      Dense system =
          matrix.select(moving, moving).plus(matrix.select(moving, clearing).times(prices));
      Dense stable =
          StableSubspace.slope(
              system.scaledRows(Vectors.select(inertia, moving)), values.length, 0, place);
      jumps = stable.above(prices.times(stable.above(identity)));
    } else {
      int[] order = ArrayUtils.addAll(ArrayUtils.addAll(values, clearing), cells);
      double far =
          INFINITE
              * Math.max(
                  1,
                  Vectors.maxAbs(
                      Vectors.tabulate(moving.length, k -> matrix.get(moving[k], moving[k]))));
      Dense mapped = withFiniteRoots(far, place);
      try {
        jumps =
            StableSubspace.slope(
                mapped.select(order, order),
                values.length + clearing.length,
                clearing.length,
                place);
      } catch (UntrustedResultException refusal) {
        requireNoLeaps(mapped, far, clearing, place);
        throw refusal;
      }
    }
    int[] rows = new int[inertia.length];
    int next = 0;
    for (int e : ArrayUtils.addAll(ArrayUtils.addAll(values, clearing), cells)) {
      rows[e] = next++;
    }
    return jumps.above(identity).selectRows(rows);
  }

  /**
   * Where a market has no price in it, as under free entry, the prices cannot be solved for, and
   * some roots λ are infinite. This matrix has the same invariant subspaces, with the roots R·(λ −
   * ε)/(λ + R): about λ for a moderate one, and R for an infinite one.
   */
  private Dense withFiniteRoots(double far, String place) {
    Dense e = Dense.diagonal(inertia);
    Dense mapped = matrix.plus(far, e).inverse().times(matrix.plus(-SHIFT, e)).times(far);
    if (!mapped.isFinite()) {
      throw new UntrustedResultException(
          "the prices cannot clear the markets"
              + place
              + ", because some excess demand responds to none of them, now or later. Check the"
              + " equation that each price clears.");
    }

    return mapped;
  }

  /**
   * A market without its price in it has two infinite roots. Any more would bind the cells
   * themselves.
   */
  private void requireNoLeaps(Dense mapped, double far, int[] clearing, String place) {
    if (Factors.eigenvalues(mapped).stream().filter(root -> root.modulus() > far / 2).count()
        > 2L * clearing.length - Factors.rank(matrix.select(clearing, clearing))) {
      throw new UntrustedResultException(
          "the model has no stable solution with shocks"
              + place
              + ", because the distribution would have to jump for its markets to clear, as when"
              + " entry is free and has no limit. Let the cost of entry rise with the number of"
              + " entrants, or let entrants use a priced input.");
    }
  }
}
