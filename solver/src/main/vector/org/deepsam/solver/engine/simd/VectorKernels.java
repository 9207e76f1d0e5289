package org.deepsam.solver.engine.simd;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.deepsam.solver.graph.Elementwise;

/**
 * The only class that names the Vector API. No vector crosses a method boundary, since a call that
 * the JIT declines to inline would box it. Only exactly specified operations are used: the API's
 * own exp and log round differently before and after compilation.
 */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  /**
   * Longer rows spread the cost of decoding a term, but none should outgrow a block of 64 draws.
   */
  private static final boolean EIGHT_VECTORS = WIDTH <= 8;

  private static final int TILE = (EIGHT_VECTORS ? 8 : 4) * WIDTH;

  /** 1.5·2²³: adding it rounds to an integer, which then sits in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  /**
   * Added to a float's bits, this makes infinity the largest integer, so that an integer minimum
   * caps a positive number and lets NaN through. With the sign turned in between, two of them clamp
   * it, in half the time that masks take.
   */
  private static final int PAST_INFINITY = 0x7fffff;

  private static final int SIGN = Integer.MIN_VALUE;
  private static final int EXPONENT_BIAS = 127;
  private static final int MANTISSA_BITS = 23;
  private static final int ROOT_HALF_BITS = Float.floatToIntBits((float) Math.sqrt(0.5));
  private static final float LN_2 = (float) Math.log(2);

  @Override
  public int vectorBits() {
    return SPECIES.vectorBitSize();
  }

  @Override
  public int tile() {
    return TILE;
  }

  @Override
  public int panel() {
    return 2 * WIDTH;
  }

  @Override
  public void sumsOfProducts(float[] arena, int[] code, int from, int to) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector s0 = zero;
    FloatVector s1 = zero;
    FloatVector s2 = zero;
    FloatVector s3 = zero;
    FloatVector s4 = zero;
    FloatVector s5 = zero;
    FloatVector s6 = zero;
    FloatVector s7 = zero;
    // One flat loop, since inner loops of one or two rounds cost more to enter than to run.
    for (int t = from; t < to; t += TERM_WORDS) {
      FloatVector scale = FloatVector.broadcast(SPECIES, Float.intBitsToFloat(code[t]));
      int x = code[t + 1];
      int y = code[t + 2];
      int out = code[t + 3];
      if (y < 0) {
        s0 = scale.fma(FloatVector.fromArray(SPECIES, arena, x), s0);
        s1 = scale.fma(FloatVector.fromArray(SPECIES, arena, x + WIDTH), s1);
        s2 = scale.fma(FloatVector.fromArray(SPECIES, arena, x + 2 * WIDTH), s2);
        s3 = scale.fma(FloatVector.fromArray(SPECIES, arena, x + 3 * WIDTH), s3);
        if (EIGHT_VECTORS) {
          s4 = scale.fma(FloatVector.fromArray(SPECIES, arena, x + 4 * WIDTH), s4);
          s5 = scale.fma(FloatVector.fromArray(SPECIES, arena, x + 5 * WIDTH), s5);
          s6 = scale.fma(FloatVector.fromArray(SPECIES, arena, x + 6 * WIDTH), s6);
          s7 = scale.fma(FloatVector.fromArray(SPECIES, arena, x + 7 * WIDTH), s7);
        }
      } else {
        // Reading four of x before any of y lets the JIT merge their bounds checks.
        FloatVector x0 = scale.mul(FloatVector.fromArray(SPECIES, arena, x));
        FloatVector x1 = scale.mul(FloatVector.fromArray(SPECIES, arena, x + WIDTH));
        FloatVector x2 = scale.mul(FloatVector.fromArray(SPECIES, arena, x + 2 * WIDTH));
        FloatVector x3 = scale.mul(FloatVector.fromArray(SPECIES, arena, x + 3 * WIDTH));
        s0 = x0.fma(FloatVector.fromArray(SPECIES, arena, y), s0);
        s1 = x1.fma(FloatVector.fromArray(SPECIES, arena, y + WIDTH), s1);
        s2 = x2.fma(FloatVector.fromArray(SPECIES, arena, y + 2 * WIDTH), s2);
        s3 = x3.fma(FloatVector.fromArray(SPECIES, arena, y + 3 * WIDTH), s3);
        if (EIGHT_VECTORS) {
          FloatVector x4 = scale.mul(FloatVector.fromArray(SPECIES, arena, x + 4 * WIDTH));
          FloatVector x5 = scale.mul(FloatVector.fromArray(SPECIES, arena, x + 5 * WIDTH));
          FloatVector x6 = scale.mul(FloatVector.fromArray(SPECIES, arena, x + 6 * WIDTH));
          FloatVector x7 = scale.mul(FloatVector.fromArray(SPECIES, arena, x + 7 * WIDTH));
          s4 = x4.fma(FloatVector.fromArray(SPECIES, arena, y + 4 * WIDTH), s4);
          s5 = x5.fma(FloatVector.fromArray(SPECIES, arena, y + 5 * WIDTH), s5);
          s6 = x6.fma(FloatVector.fromArray(SPECIES, arena, y + 6 * WIDTH), s6);
          s7 = x7.fma(FloatVector.fromArray(SPECIES, arena, y + 7 * WIDTH), s7);
        }
      }
      if (out >= 0) {
        s0.intoArray(arena, out);
        s1.intoArray(arena, out + WIDTH);
        s2.intoArray(arena, out + 2 * WIDTH);
        s3.intoArray(arena, out + 3 * WIDTH);
        if (EIGHT_VECTORS) {
          s4.intoArray(arena, out + 4 * WIDTH);
          s5.intoArray(arena, out + 5 * WIDTH);
          s6.intoArray(arena, out + 6 * WIDTH);
          s7.intoArray(arena, out + 7 * WIDTH);
        }
        s0 = zero;
        s1 = zero;
        s2 = zero;
        s3 = zero;
        s4 = zero;
        s5 = zero;
        s6 = zero;
        s7 = zero;
      }
    }
  }

  @Override
  public void sigmoid(float[] arena, int[] code, int words, float base) {
    // The limit keeps the tail clear of subnormal numbers, which are slow.
    int limit = Float.floatToRawIntBits(50f) + PAST_INFINITY;
    for (int r = 0; r < words; r += MAP_WORDS) {
      float rate = Float.intBitsToFloat(code[r]);
      int x = code[r + 1];
      int out = code[r + 2];
      int y = code[r + 3];
      int height = code[r + 4];
      for (int lane = 0; lane < TILE; lane += WIDTH) {
        FloatVector t =
            FloatVector.fromArray(SPECIES, arena, x + lane)
                .sub(FloatVector.fromArray(SPECIES, arena, y + lane))
                .mul(-rate)
                .reinterpretAsInts()
                .add(PAST_INFINITY)
                .min(limit)
                .add(SIGN)
                .min(limit)
                .sub(PAST_INFINITY)
                .reinterpretAsFloats();
        FloatVector rounded = t.add(ROUNDER + EXPONENT_BIAS);
        FloatVector f = t.sub(rounded.sub(ROUNDER + EXPONENT_BIAS));
        FloatVector power =
            rounded
                .reinterpretAsInts()
                .lanewise(VectorOperators.LSHL, MANTISSA_BITS)
                .reinterpretAsFloats();
        // 2^f = above/below on [−½, ½] within 4.4e-7, so one division serves.
        FloatVector even = f.fma(f, FloatVector.broadcast(SPECIES, 25.039112f));
        FloatVector below = f.fma(FloatVector.broadcast(SPECIES, -8.677841f), even);
        FloatVector above = f.fma(FloatVector.broadcast(SPECIES, 8.677841f), even);
        below
            .div(above.fma(power, below))
            .fma(
                FloatVector.fromArray(SPECIES, arena, height + lane),
                FloatVector.broadcast(SPECIES, base))
            .intoArray(arena, out + lane);
      }
    }
  }

  @Override
  public void exponential(float[] arena, int[] code, int words) {
    // At these limits the exponent's bits are those of infinity and of zero.
    int high = Float.floatToRawIntBits(128f) + PAST_INFINITY;
    int low = Float.floatToRawIntBits(127f) + PAST_INFINITY;
    for (int r = 0; r < words; r += MAP_WORDS) {
      float rate = Float.intBitsToFloat(code[r]);
      int x = code[r + 1];
      int out = code[r + 2];
      for (int lane = 0; lane < TILE; lane += WIDTH) {
        FloatVector t =
            FloatVector.fromArray(SPECIES, arena, x + lane)
                .mul(-rate)
                .reinterpretAsInts()
                .add(PAST_INFINITY)
                .min(low)
                .add(SIGN)
                .min(high)
                .sub(PAST_INFINITY)
                .reinterpretAsFloats();
        FloatVector rounded = t.add(ROUNDER + EXPONENT_BIAS);
        FloatVector f = t.sub(rounded.sub(ROUNDER + EXPONENT_BIAS));
        FloatVector power =
            rounded
                .reinterpretAsInts()
                .lanewise(VectorOperators.LSHL, MANTISSA_BITS)
                .reinterpretAsFloats();
        // 2^f on [−½, ½], fitted by least squares at Chebyshev points; relative error 1.1e-7.
        FloatVector.broadcast(SPECIES, 0.0013218672f)
            .fma(f, FloatVector.broadcast(SPECIES, 0.009671698f))
            .fma(f, FloatVector.broadcast(SPECIES, 0.05550893f))
            .fma(f, FloatVector.broadcast(SPECIES, 0.24022238f))
            .fma(f, FloatVector.broadcast(SPECIES, 0.6931469f))
            .fma(f, FloatVector.broadcast(SPECIES, 1f))
            .mul(power)
            .intoArray(arena, out + lane);
      }
    }
  }

  @Override
  public void logarithm(float[] arena, int[] code, int words) {
    for (int r = 0; r < words; r += MAP_WORDS) {
      float scale = Float.intBitsToFloat(code[r]);
      int x = code[r + 1];
      int out = code[r + 2];
      for (int lane = 0; lane < TILE; lane += WIDTH) {
        FloatVector v = FloatVector.fromArray(SPECIES, arena, x + lane).mul(scale);
        IntVector bits = v.reinterpretAsInts();
        // v = 2^e·m with m in [√½, √2), and log m = 2 atanh((m − 1)/(m + 1)).
        IntVector e = bits.sub(ROOT_HALF_BITS).lanewise(VectorOperators.ASHR, MANTISSA_BITS);
        FloatVector m =
            bits.sub(e.lanewise(VectorOperators.LSHL, MANTISSA_BITS)).reinterpretAsFloats();
        FloatVector exponent =
            e.add(Float.floatToRawIntBits(ROUNDER)).reinterpretAsFloats().sub(ROUNDER);
        FloatVector s = m.sub(1f).div(m.add(1f));
        FloatVector s2 = s.mul(s);
        FloatVector series = s2.mul(2f / 7).add(2f / 5).mul(s2).add(2f / 3).mul(s2).add(2f);
        series
            .fma(s, exponent.mul(LN_2))
            .blend(v, v.lt(Float.POSITIVE_INFINITY).not())
            .blend(Float.NEGATIVE_INFINITY, v.lt(Float.MIN_NORMAL))
            .blend(Float.NaN, v.lt(0f))
            .intoArray(arena, out + lane);
      }
    }
  }

  @Override
  public void algebraic(float[] arena, int[] code, int words, Elementwise function) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector one = FloatVector.broadcast(SPECIES, 1f);
    for (int r = 0; r < words; r += MAP_WORDS) {
      float scale = Float.intBitsToFloat(code[r]);
      int x = code[r + 1];
      int out = code[r + 2];
      for (int lane = 0; lane < TILE; lane += WIDTH) {
        FloatVector v = FloatVector.fromArray(SPECIES, arena, x + lane).mul(scale);
        switch (function) {
          case SQRT -> v.sqrt().intoArray(arena, out + lane);
          case RECIPROCAL -> one.div(v).intoArray(arena, out + lane);

          case STEP -> zero.blend(one, zero.lt(v)).intoArray(arena, out + lane);
          default -> throw new IllegalArgumentException(function + " is not algebraic");
        }
      }
    }
  }

  @Override
  public void choose(float[] arena, int[] code, int words) {
    FloatVector undefined = FloatVector.broadcast(SPECIES, Float.NaN);
    for (int r = 0; r < words; r += CHOICE_WORDS) {
      float xScale = Float.intBitsToFloat(code[r]);
      float yScale = Float.intBitsToFloat(code[r + 2]);
      float yesScale = Float.intBitsToFloat(code[r + 4]);
      float noScale = Float.intBitsToFloat(code[r + 6]);
      int xRow = code[r + 1];
      int yRow = code[r + 3];
      int yes = code[r + 5];
      int no = code[r + 7];
      int out = code[r + 8];
      for (int lane = 0; lane < TILE; lane += WIDTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, arena, xRow + lane).mul(xScale);
        FloatVector y = FloatVector.fromArray(SPECIES, arena, yRow + lane).mul(yScale);
        undefined
            .blend(
                FloatVector.fromArray(SPECIES, arena, no + lane).mul(noScale),
                x.compare(VectorOperators.LE, y))
            .blend(FloatVector.fromArray(SPECIES, arena, yes + lane).mul(yesScale), y.lt(x))
            .intoArray(arena, out + lane);
      }
    }
  }

  @Override
  public void copy(
      float[] source,
      int[] sourceRows,
      int sourceLane,
      float[] target,
      int[] targetRows,
      int targetLane) {
    for (int r = 0; r < sourceRows.length; r++) {
      int x = sourceRows[r] + sourceLane;
      int out = targetRows[r] + targetLane;
      for (int lane = 0; lane < TILE; lane += WIDTH) {
        FloatVector.fromArray(SPECIES, source, x + lane).intoArray(target, out + lane);
      }
    }
  }

  @Override
  public void multiply(
      float[] a, float[] b, int bStart, int terms, float[] c, int[] cRows, int m, int column) {
    FloatVector s00 = FloatVector.zero(SPECIES);
    FloatVector s01 = s00;
    FloatVector s10 = s00;
    FloatVector s11 = s00;
    FloatVector s20 = s00;
    FloatVector s21 = s00;
    FloatVector s30 = s00;
    FloatVector s31 = s00;
    // With constant strides the JIT checks the bounds once, outside the loop. More rows or more
    // terms a round make it spill.
    int first = m * terms;
    int end = bStart + terms * TILE;
    for (int row = bStart; row < end; row += PRODUCT_TERMS * TILE) {
      FloatVector b0 = FloatVector.fromArray(SPECIES, b, row);
      FloatVector b1 = FloatVector.fromArray(SPECIES, b, row + WIDTH);
      FloatVector w = FloatVector.broadcast(SPECIES, a[first]);
      s00 = w.fma(b0, s00);
      s01 = w.fma(b1, s01);
      w = FloatVector.broadcast(SPECIES, a[first + 1]);
      s10 = w.fma(b0, s10);
      s11 = w.fma(b1, s11);
      w = FloatVector.broadcast(SPECIES, a[first + 2]);
      s20 = w.fma(b0, s20);
      s21 = w.fma(b1, s21);
      w = FloatVector.broadcast(SPECIES, a[first + 3]);
      s30 = w.fma(b0, s30);
      s31 = w.fma(b1, s31);
      b0 = FloatVector.fromArray(SPECIES, b, row + TILE);
      b1 = FloatVector.fromArray(SPECIES, b, row + TILE + WIDTH);
      w = FloatVector.broadcast(SPECIES, a[first + 4]);
      s00 = w.fma(b0, s00);
      s01 = w.fma(b1, s01);
      w = FloatVector.broadcast(SPECIES, a[first + 5]);
      s10 = w.fma(b0, s10);
      s11 = w.fma(b1, s11);
      w = FloatVector.broadcast(SPECIES, a[first + 6]);
      s20 = w.fma(b0, s20);
      s21 = w.fma(b1, s21);
      w = FloatVector.broadcast(SPECIES, a[first + 7]);
      s30 = w.fma(b0, s30);
      s31 = w.fma(b1, s31);
      first += PRODUCT_TERMS * PRODUCT_ROWS;
    }
    int out0 = cRows[m] + column;
    int out1 = cRows[m + 1] + column;
    int out2 = cRows[m + 2] + column;
    int out3 = cRows[m + 3] + column;
    s00.intoArray(c, out0);
    s01.intoArray(c, out0 + WIDTH);
    s10.intoArray(c, out1);
    s11.intoArray(c, out1 + WIDTH);
    s20.intoArray(c, out2);
    s21.intoArray(c, out2 + WIDTH);
    s30.intoArray(c, out3);
    s31.intoArray(c, out3 + WIDTH);
  }
}
