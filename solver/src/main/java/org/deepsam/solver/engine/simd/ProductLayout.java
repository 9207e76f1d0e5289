package org.deepsam.solver.engine.simd;

import java.util.Arrays;

/**
 * A matrix product by offsets: c[cRows[m] + column] = Σ_k a[aRows[m] + aTerms[k]] · b[bRows[k] +
 * column]. Offsets make transposes, scattered rows and skipped zero terms all alike. Both sides are
 * copied into the order in which the kernel reads them.
 */
final class ProductLayout {
  private static final int BLOCK = Kernels.PRODUCT_ROWS;

  final PackedRows left;
  private final Kernels kernels;
  private final int[] bRows;
  private final int[] cRows;
  private final int[] operandRows;

  ProductLayout(Kernels kernels, PackedRows left, int[] bRows, int[] cRows) {
    this.kernels = kernels;
    this.left = left;
    this.bRows = Arrays.copyOf(bRows, left.termCount());
    this.cRows = padded(cRows);
    operandRows = offsets(Workspace.LEAD, kernels.tile(), left.termCount());
  }

  /** A ragged last block repeats its final row, which is then written again with the same value. */
  static int[] padded(int[] rows) {
    int[] padded = new int[roundedUp(rows.length, BLOCK)];
    Arrays.setAll(padded, m -> rows[Math.min(m, rows.length - 1)]);
    return padded;
  }

  static int roundedUp(int count, int unit) {
    return (count + unit - 1) / unit * unit;
  }

  static int[] offsets(int first, int stride, int count) {
    int[] offsets = new int[count];
    Arrays.setAll(offsets, i -> first + i * stride);
    return offsets;
  }

  /** By the a that was last packed. */
  void multiply(float[] b, float[] c, int columns) {
    int tile = kernels.tile();
    int end = Workspace.LEAD + left.width * tile;
    float[] operand = Workspace.ofThisThread().operand(end);
    // Whatever was left under the added terms could be NaN.
    Arrays.fill(operand, Workspace.LEAD + left.termCount() * tile, end, 0);
    for (int first = 0; first < columns; first += tile) {
      kernels.copy(b, bRows, first, operand, operandRows, 0);
      int width = Math.min(tile, columns - first);
      for (int m = 0; m < cRows.length; m += BLOCK) {
        for (int column = 0; column < width; column += kernels.panel()) {
          kernels.multiply(
              left.packed,
              operand,
              Workspace.LEAD + column,
              left.width,
              c,
              cRows,
              m,
              first + column);
        }
      }
    }
  }
}
