package org.deepsam.solver.sparse;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.solver.algebra.Sparse;

/**
 * Counts the groups of cells that agents move within and never leave. Each can hold any share of
 * the mass for ever.
 */
final class ClosedClasses {
  private static final double ROUNDING = 1e-9;

  private ClosedClasses() {}

  /**
   * From ∂drift/∂g, whose entry (to, from) is the rate of a move. Zero if it is not made of moves
   * and exits.
   */
  static int count(Sparse motion) {
    int n = motion.rows();
    Sparse.Builder arrivals = new Sparse.Builder(n, n, motion.count());
    double[] lost = new double[n];
    double[] gross = new double[n];
    int[] row = {0};
    boolean[] moves = {true};
    motion.forEach(
        (to, from, rate) -> {
          for (; row[0] < to; row[0]++) {
            arrivals.endRow();
          }
          if (rate > 0) {
            arrivals.add(from, rate);
          }
          lost[from] -= rate;
          moves[0] &= to == from || rate >= 0;
          gross[from] += Math.abs(rate);
        });
    for (; row[0] < n; row[0]++) {
      arrivals.endRow();
    }
    if (!moves[0] || IntStream.range(0, n).anyMatch(cell -> lost[cell] < -ROUNDING * gross[cell])) {
      return 0;
    }
    Sparse sources = arrivals.build();
    boolean[] seen = new boolean[n];
    IntStream.range(0, n)
        .filter(cell -> lost[cell] > ROUNDING * gross[cell])
        .forEach(exit -> mark(sources, exit, seen));
    // Of the cells that begin a search backward, those that no later one leads back to lie in
    // closed classes, one in each.
    boolean[] again = seen.clone();
    List<Integer> roots = new ArrayList<>();
    IntStream.range(0, n).filter(cell -> mark(sources, cell, seen)).forEachOrdered(roots::add);
    Collections.reverse(roots);
    return (int) roots.stream().filter(root -> mark(sources, root, again)).count();
  }

  /** Marks all cells that lead to one. False if it was marked already. */
  private static boolean mark(Sparse sources, int cell, boolean[] seen) {
    boolean fresh = !seen[cell];
    Deque<Integer> waiting = new ArrayDeque<>(List.of(cell));
    while (!waiting.isEmpty()) {
      int next = waiting.pop();
      if (!seen[next]) {
        seen[next] = true;
        Arrays.stream(sources.columnsOf(next)).forEach(waiting::push);
      }
    }
    return fresh;
  }
}
