package org.deepsam.solver.engine.simd;

import org.deepsam.solver.graph.Elementwise;

/**
 * The vector loops. A row is {@link #tile} consecutive floats of an arena, named by its offset.
 * Lanes never mix, so a lane's result does not depend on its neighbours.
 */
interface Kernels {
  int END = -1;

  /** Twelve sums, two operands and a weight fill the sixteen registers of AVX2. */
  int PRODUCT_ROWS = 6;

  int vectorBits();

  /** Lanes in a row. */
  int tile();

  /** Columns that one call of {@link #multiply} covers. It divides {@link #tile}. */
  int panel();

  /**
   * Writes rows that are each a constant, plus scaled rows, plus scaled products of two rows.
   *
   * @param code for each: the target, the scaled rows, {@link #END}, the pairs of rows, {@link
   *     #END}
   * @param scales parallel to {@code code}: the constant beside the target, and each term's scale
   *     beside its first row
   */
  void sumsOfProducts(float[] arena, int[] code, float[] scales, int from, int to);

  /** out = 2^(rate·x), or base + height / (1 + 2^(rate·x)) if {@code height} is not zero. */
  void exponential(float[] arena, int out, int x, float rate, float height, float base);

  /** out = log(scale·x). */
  void logarithm(float[] arena, int out, int x, float scale);

  /** out = function(scale·x), for a root, reciprocal, positive part or step. */
  void algebraic(float[] arena, int out, int x, float scale, Elementwise function);

  /**
   * One panel of columns of a product, for {@link #PRODUCT_ROWS} rows from {@code m}.
   *
   * @param aTerms where each term's entries of a start; they lie side by side
   * @param bRows where each term's row of b starts, then {@link #END}
   */
  void multiply(
      int[] aTerms, int[] bRows, float[] a, float[] b, float[] c, int[] cRows, int m, int column);
}
