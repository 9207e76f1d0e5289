package org.deepsam.solver.engine.simd;

import java.util.Arrays;

/**
 * A matrix product by offsets: c[cRows[m] + column] = Σ_k a[aRows[m] + aTerms[k]] · b[bRows[k] +
 * column]. Offsets make transposes, scattered rows and skipped zero terms all alike. Both sides are
 * copied into the order in which the kernel reads them.
 */
final class ProductLayout {
  private static final int BLOCK = Kernels.PRODUCT_ROWS;

  private final Kernels kernels;
  private final int[] aRows;
  private final int[] aTerms;
  private final int[] bRows;
  private final int[] cRows;
  private final int[] operandRows;

  /** With zero terms added to make whole rounds of the kernel. */
  private final int terms;

  private final float[] packed;
  private long packedVersion = -1;

  ProductLayout(Kernels kernels, int[] aRows, int[] aTerms, int[] bRows, int[] cRows) {
    this.kernels = kernels;
    this.aRows = padded(aRows);
    this.aTerms = aTerms;
    this.bRows = Arrays.copyOf(bRows, aTerms.length);
    this.cRows = padded(cRows);
    operandRows = offsets(Workspace.LEAD, kernels.tile(), aTerms.length);
    terms = roundedUp(aTerms.length, Kernels.PRODUCT_TERMS);
    packed = new float[this.aRows.length * terms];
  }

  /** A ragged last block repeats its final row, which is then written again with the same value. */
  private static int[] padded(int[] rows) {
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

  /** The matrix must be the same one on every call. */
  void packIfChanged(FloatMatrix a) {
    if (a.version() != packedVersion) {
      pack(a.forReading());
      packedVersion = a.version();
    }
  }

  void pack(float[] a) {
    for (int m = 0; m < aRows.length; m += BLOCK) {
      packBlock(a, m);
    }
  }

  private void packBlock(float[] a, int m) {
    int first = aRows[m];
    int second = aRows[m + 1];
    int third = aRows[m + 2];
    int fourth = aRows[m + 3];
    int start = m * terms;
    for (int k = 0; k < aTerms.length; k++) {
      int term = aTerms[k];
      packed[start + BLOCK * k] = a[first + term];
      packed[start + BLOCK * k + 1] = a[second + term];
      packed[start + BLOCK * k + 2] = a[third + term];
      packed[start + BLOCK * k + 3] = a[fourth + term];
    }
  }

  /** By the a that was last packed. */
  void multiply(float[] b, float[] c, int columns) {
    int tile = kernels.tile();
    int end = Workspace.LEAD + terms * tile;
    float[] operand = Workspace.ofThisThread().operand(end);
    // Whatever was left under the added terms could be NaN.
    Arrays.fill(operand, Workspace.LEAD + aTerms.length * tile, end, 0);
    for (int first = 0; first < columns; first += tile) {
      kernels.copy(b, bRows, first, operand, operandRows, 0);
      int width = Math.min(tile, columns - first);
      for (int m = 0; m < cRows.length; m += BLOCK) {
        for (int column = 0; column < width; column += kernels.panel()) {
          kernels.multiply(
              packed, operand, Workspace.LEAD + column, terms, c, cRows, m, first + column);
        }
      }
    }
  }
}
