package org.deepsam.solver.algebra;

import java.lang.ref.SoftReference;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.Queue;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.openblas.global.openblas;

/**
 * Applies the inverse of a banded matrix, by LAPACK. The factors lie outside the heap, so that no
 * solve copies them, and closing hands their memory to the next. Safe for many threads.
 */
public final class BandedFactors implements LinearMap, AutoCloseable {
  private final int[] places;
  private final int width;
  private final int height;
  private final DoublePointer factors;
  private final IntPointer pivots;
  private final boolean regular;
  private final Queue<SoftReference<DoublePointer>> spare;

  public static boolean isAvailable() {
    return Lapack.suits(Integer.MAX_VALUE);
  }

  BandedFactors(Band band, double shift, Sparse matrix) {
    places = band.places();
    width = band.width();
    height = 3 * width + 1;
    factors =
        Optional.ofNullable(band.spare().poll())
            .map(SoftReference::get)
            .orElseGet(() -> new DoublePointer(band.entries()))
            .zero();
    spare = band.spare();
    pivots = new IntPointer(places.length);
    DoubleBuffer entries = factors.asBuffer();
    IntStream.range(0, places.length)
        .forEach(column -> entries.put(column * height + 2 * width, shift));
    matrix.forEach(
        (row, column, value) ->
            entries.put(
                places[column] * height + 2 * width + places[row] - places[column],
                (row == column ? shift : 0) - value));
    regular =
        openblas.LAPACKE_dgbtrf_work(
                openblas.LAPACK_COL_MAJOR,
                places.length,
                places.length,
                width,
                width,
                factors,
                height,
                pivots)
            == 0;
  }

  @Override
  public int columns() {
    return places.length;
  }

  /** NaN if the matrix is singular. */
  @Override
  public Dense times(Dense block) {
    return solve('N', block);
  }

  @Override
  public Dense transposeTimes(Dense block) {
    return solve('T', block);
  }

  private Dense solve(char operation, Dense block) {
    int n = places.length;
    int count = block.columns();
    double[] entries = new double[n * count];
    for (int row = 0; row < n; row++) {
      for (int column = 0; column < count; column++) {
        entries[column * n + places[row]] = block.get(row, column);
      }
    }
    if (!regular) {
      Arrays.fill(entries, Double.NaN);
    } else if (count > 0) {
      try (DoublePointer right = new DoublePointer(entries)) {
        openblas.LAPACKE_dgbtrs_work(
            openblas.LAPACK_COL_MAJOR,
            (byte) operation,
            n,
            width,
            width,
            count,
            factors,
            height,
            pivots,
            right,
            n);
        right.get(entries);
      }
    }
    return Dense.tabulate(n, count, (row, column) -> entries[column * n + places[row]]);
  }

  @Override
  public void close() {
    spare.add(new SoftReference<>(factors));
    pivots.close();
  }
}
