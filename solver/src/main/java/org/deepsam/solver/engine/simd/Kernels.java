package org.deepsam.solver.engine.simd;

import org.deepsam.solver.graph.Elementwise;

/**
 * The vector loops. A row is {@link #tile} consecutive floats of an arena, named by its offset.
 * Lanes never mix, so a lane's result does not depend on its neighbours.
 */
interface Kernels {
  /** In a term, stands for a row that it does not have. */
  int NONE = -1;

  int TERM_WORDS = 4;
  int MAP_WORDS = 5;
  int CHOICE_WORDS = 9;

  /** Eight sums keep two multipliers busy, and leave the JIT registers enough not to spill. */
  int PRODUCT_ROWS = 4;

  int PRODUCT_TERMS = 2;

  int vectorBits();

  /** Lanes in a row. */
  int tile();

  /** Columns that one call of {@link #multiply} covers. It divides {@link #tile}. */
  int panel();

  /**
   * Adds up terms, each a scaled row or a scaled product of two.
   *
   * @param code for each term: the scale's bits, a row, a second row or {@link #NONE}, and the row
   *     that receives the sum so far if this term ends it, or else {@link #NONE}
   */
  void sumsOfProducts(float[] arena, int[] code, int from, int to);

  /**
   * out = base + height / (1 + 2^(rate·(x − y))), for many rows.
   *
   * @param code for each: the rate's bits, then the rows x, out, y and height
   */
  void sigmoid(float[] arena, int[] code, int words, float base);

  /** out = 2^(rate·x), with code as for {@link #sigmoid}. */
  void exponential(float[] arena, int[] code, int words);

  /** out = log(rate·x). */
  void logarithm(float[] arena, int[] code, int words);

  /** out = function(rate·x), for a root, reciprocal or step. */
  void algebraic(float[] arena, int[] code, int words, Elementwise function);

  /**
   * out = x > y ? yes : no, and NaN if x or y is.
   *
   * @param code for each: a scale's bits and a row for each of x, y, yes and no, and then out
   */
  void choose(float[] arena, int[] code, int words);

  /**
   * Copies a tile from each {@code sourceRows[r] + sourceLane} to {@code targetRows[r] +
   * targetLane}.
   */
  void copy(
      float[] source,
      int[] sourceRows,
      int sourceLane,
      float[] target,
      int[] targetRows,
      int targetLane);

  /**
   * One panel of columns of a product, for {@link #PRODUCT_ROWS} rows from {@code m}.
   *
   * @param a the blocks of rows one after another, and within a block the terms
   * @param b a tile for each term, the first of them at {@code bStart}
   * @param terms a multiple of {@link #PRODUCT_TERMS}
   */
  void multiply(
      float[] a, float[] b, int bStart, int terms, float[] c, int[] cRows, int m, int column);
}
