package org.deepsam.solver.engine.simd;

import java.util.Arrays;

/**
 * Where the operands of a matrix product lie in their arrays; see {@link Kernels#multiply}. Offsets
 * make transposes, scattered rows and skipped zero terms all alike.
 */
record ProductLayout(int[] aRows, int[] aTerms, int[] bRows, int[] cRows) {
  private static final int ROWS_PER_CALL = 4;

  ProductLayout {
    aRows = padded(aRows);
    cRows = padded(cRows);
  }

  /** A ragged last block repeats its final row, which is then written twice with one value. */
  private static int[] padded(int[] rows) {
    int[] padded = new int[(rows.length + ROWS_PER_CALL - 1) / ROWS_PER_CALL * ROWS_PER_CALL];
    Arrays.setAll(padded, m -> rows[Math.min(m, rows.length - 1)]);
    return padded;
  }

  static int[] offsets(int first, int stride, int count) {
    int[] offsets = new int[count];
    Arrays.setAll(offsets, i -> first + i * stride);
    return offsets;
  }

  void run(Kernels kernels, float[] a, float[] b, float[] c, int columns) {
    for (int column = 0; column < columns; column += kernels.panel()) {
      for (int m = 0; m < cRows.length; m += ROWS_PER_CALL) {
        kernels.multiply(this, a, b, c, m, column);
      }
    }
  }
}
