package org.deepsam.solver.engine.simd;

/**
 * The left side of a product, a[rows[m] + terms[k]], copied into the order in which the kernel
 * reads it.
 */
final class PackedRows {
  private static final int BLOCK = Kernels.PRODUCT_ROWS;

  /** With zero terms added to make whole rounds of the kernel. */
  final int width;

  final float[] packed;
  private final int[] rows;
  private final int[] terms;
  private volatile long version = -1;

  PackedRows(int[] rows, int[] terms) {
    this.rows = ProductLayout.padded(rows);
    this.terms = terms;
    width = ProductLayout.roundedUp(terms.length, Kernels.PRODUCT_TERMS);
    packed = new float[this.rows.length * width];
  }

  int termCount() {
    return terms.length;
  }

  /** The matrix must be the same one on every call. Threads that read it may share this copy. */
  void packIfChanged(FloatMatrix a) {
    if (a.version() != version) {
      synchronized (this) {
        if (a.version() != version) {
          pack(a.forReading());
          version = a.version();
        }
      }
    }
  }

  void pack(float[] a) {
    for (int m = 0; m < rows.length; m += BLOCK) {
      packBlock(a, m);
    }
  }

  private void packBlock(float[] a, int m) {
    int first = rows[m];
    int second = rows[m + 1];
    int third = rows[m + 2];
    int fourth = rows[m + 3];
    int start = m * width;
    for (int k = 0; k < terms.length; k++) {
      int term = terms[k];
      packed[start + BLOCK * k] = a[first + term];
      packed[start + BLOCK * k + 1] = a[second + term];
      packed[start + BLOCK * k + 2] = a[third + term];
      packed[start + BLOCK * k + 3] = a[fourth + term];
    }
  }
}
