package org.deepsam.solver.engine.simd;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A matrix product by offsets: c[cRows[m] + column] = Σ_k a[aRows[m] + aTerms[k]] · b[bRows[k] +
 * column]. Offsets make transposes, scattered rows and skipped zero terms all alike.
 *
 * <p>The kernel wants a's rows side by side, which leaves it one bounds check where there would be
 * six. If they are not, it reads a copy in which they are.
 */
final class ProductLayout {
  private static final int BLOCK = Kernels.PRODUCT_ROWS;

  private final int[] aRows;
  private final int[] aTerms;
  private final int[] cRows;
  private final int[] adjacentTerms;
  private final int[] bRows;
  private final float @Nullable [] copy;

  ProductLayout(int[] aRows, int[] aTerms, int[] bRows, int[] cRows) {
    this.aRows = padded(aRows);
    this.aTerms = aTerms;
    this.cRows = padded(cRows);
    int rows = this.aRows.length;
    boolean adjacent = IntStream.range(0, rows).allMatch(m -> this.aRows[m] == aRows[0] + m);
    copy = adjacent ? null : new float[rows * aTerms.length];
    adjacentTerms = new int[aTerms.length];
    Arrays.setAll(adjacentTerms, k -> adjacent && rows > 0 ? aRows[0] + aTerms[k] : k * rows);
    this.bRows = Arrays.copyOf(bRows, aTerms.length + 1);
    this.bRows[aTerms.length] = Kernels.END;
  }

  /** Less than a block repeats its final row, which is then written again with the same value. */
  private static int[] padded(int[] rows) {
    int[] padded = new int[rows.length == 0 ? 0 : Math.max(BLOCK, rows.length)];
    Arrays.setAll(padded, m -> rows[Math.min(m, rows.length - 1)]);
    return padded;
  }

  static int[] offsets(int first, int stride, int count) {
    int[] offsets = new int[count];
    Arrays.setAll(offsets, i -> first + i * stride);
    return offsets;
  }

  void run(Kernels kernels, float[] a, float[] b, float[] c, int columns) {
    if (copy != null) {
      for (int k = 0; k < aTerms.length; k++) {
        gather(copy, k * aRows.length, a, aTerms[k], aRows);
      }
    }
    runAgain(kernels, a, b, c, columns);
  }

  private static void gather(float[] out, int from, float[] source, int offset, int[] rows) {
    for (int m = 0; m < rows.length; m++) {
      out[from + m] = source[offset + rows[m]];
    }
  }

  /** As {@link #run}, when a has not changed since. */
  void runAgain(Kernels kernels, float[] a, float[] b, float[] c, int columns) {
    for (int column = 0; column < columns; column += kernels.panel()) {
      for (int m = 0; m < cRows.length; m += BLOCK) {
        // A ragged last block overlaps the one before.
        kernels.multiply(
            adjacentTerms,
            bRows,
            copy == null ? a : copy,
            b,
            c,
            cRows,
            Math.min(m, cRows.length - BLOCK),
            column);
      }
    }
  }
}
