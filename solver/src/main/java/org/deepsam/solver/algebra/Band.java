package org.deepsam.solver.algebra;

import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.bytedeco.javacpp.DoublePointer;

/**
 * An order of a sparse matrix's rows and columns that keeps its entries near the diagonal.
 *
 * @param places where each row goes
 * @param width the furthest that an entry then lies from the diagonal
 * @param spare memory that closed factors have left, which is far cheaper to use again than to get
 *     anew
 */
public record Band(int[] places, int width, Queue<SoftReference<DoublePointer>> spare) {
  /** The given order, or that of Cuthill and McKee (1969) if it is narrower. */
  public static Band of(Sparse pattern) {
    Band given = in(IntStream.range(0, pattern.rows()).toArray(), pattern);
    Band searched = in(breadthFirst(pattern), pattern);
    return searched.width < given.width ? searched : given;
  }

  private static Band in(int[] places, Sparse pattern) {
    int[] width = {0};
    pattern.forEach(
        (row, column, value) ->
            width[0] = Math.max(width[0], Math.abs(places[row] - places[column])));
    return new Band(places, width[0], new ConcurrentLinkedQueue<>());
  }

  /** The first cell of a grid is a corner, which is where such a search does best. */
  private static int[] breadthFirst(Sparse pattern) {
    Sparse transposed = pattern.transpose();
    int[] places = new int[pattern.rows()];
    Arrays.fill(places, -1);
    int[] queue = new int[places.length];
    int found = 0;
    for (int next = 0, root = 0; next < places.length; next++) {
      for (; next == found; root++) {
        if (places[root] < 0) {
          places[root] = found;
          queue[found++] = root;
        }
      }
      for (int neighbour :
          ArrayUtils.addAll(pattern.columnsOf(queue[next]), transposed.columnsOf(queue[next]))) {
        if (places[neighbour] < 0) {
          places[neighbour] = found;
          queue[found++] = neighbour;
        }
      }
    }
    return places;
  }

  /** How many numbers the LU factors take. */
  public long entries() {
    return (3L * width + 1) * places.length;
  }

  /** The factors of shift·I − matrix, whose entries must lie within the pattern. */
  public BandedFactors factor(double shift, Sparse matrix) {
    return new BandedFactors(this, shift, matrix);
  }
}
