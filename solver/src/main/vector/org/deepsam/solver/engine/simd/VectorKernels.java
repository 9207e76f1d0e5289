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
  private static final int TILE = 4 * WIDTH;

  /** 1.5·2²³: adding it rounds to an integer, which then sits in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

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
  public void sumsOfProducts(float[] arena, int[] code, float[] scales, int from, int to) {
    int t = from;
    while (t < to) {
      int out = code[t];
      FloatVector s0 = FloatVector.broadcast(SPECIES, scales[t]);
      FloatVector s1 = s0;
      FloatVector s2 = s0;
      FloatVector s3 = s0;
      // Ending on a mark, not a count, stops the JIT from unrolling loops that run once or twice.
      for (int x = code[++t]; x != END; x = code[++t]) {
        FloatVector scale = FloatVector.broadcast(SPECIES, scales[t]);
        s0 = FloatVector.fromArray(SPECIES, arena, x).fma(scale, s0);
        s1 = FloatVector.fromArray(SPECIES, arena, x + WIDTH).fma(scale, s1);
        s2 = FloatVector.fromArray(SPECIES, arena, x + 2 * WIDTH).fma(scale, s2);
        s3 = FloatVector.fromArray(SPECIES, arena, x + 3 * WIDTH).fma(scale, s3);
      }
      for (int x = code[++t]; x != END; x = code[++t]) {
        FloatVector scale = FloatVector.broadcast(SPECIES, scales[t]);
        int y = code[++t];
        s0 =
            FloatVector.fromArray(SPECIES, arena, x)
                .mul(scale)
                .fma(FloatVector.fromArray(SPECIES, arena, y), s0);
        s1 =
            FloatVector.fromArray(SPECIES, arena, x + WIDTH)
                .mul(scale)
                .fma(FloatVector.fromArray(SPECIES, arena, y + WIDTH), s1);
        s2 =
            FloatVector.fromArray(SPECIES, arena, x + 2 * WIDTH)
                .mul(scale)
                .fma(FloatVector.fromArray(SPECIES, arena, y + 2 * WIDTH), s2);
        s3 =
            FloatVector.fromArray(SPECIES, arena, x + 3 * WIDTH)
                .mul(scale)
                .fma(FloatVector.fromArray(SPECIES, arena, y + 3 * WIDTH), s3);
      }
      s0.intoArray(arena, out);
      s1.intoArray(arena, out + WIDTH);
      s2.intoArray(arena, out + 2 * WIDTH);
      s3.intoArray(arena, out + 3 * WIDTH);
      t++;
    }
  }

  @Override
  public void exponential(float[] arena, int out, int x, float rate, float height, float base) {
    // The tighter limit keeps a logistic's tail clear of subnormal numbers, which are slow.
    FloatVector high = FloatVector.broadcast(SPECIES, height == 0 ? 126 : 50);
    FloatVector low = high.neg();
    FloatVector one = FloatVector.broadcast(SPECIES, 1f);
    for (int lane = 0; lane < TILE; lane += WIDTH) {
      FloatVector t = FloatVector.fromArray(SPECIES, arena, x + lane).mul(rate);
      t = t.blend(high, high.lt(t)).blend(low, t.lt(low));
      FloatVector rounded = t.add(ROUNDER + EXPONENT_BIAS);
      FloatVector f = t.sub(rounded.sub(ROUNDER + EXPONENT_BIAS));
      FloatVector power =
          rounded
              .reinterpretAsInts()
              .lanewise(VectorOperators.LSHL, MANTISSA_BITS)
              .reinterpretAsFloats();
      // 2^f on [−½, ½], fitted by least squares at Chebyshev points; relative error 1.1e-7.
      FloatVector p =
          FloatVector.broadcast(SPECIES, 0.0013218672f)
              .fma(f, FloatVector.broadcast(SPECIES, 0.009671698f))
              .fma(f, FloatVector.broadcast(SPECIES, 0.05550893f))
              .fma(f, FloatVector.broadcast(SPECIES, 0.24022238f))
              .fma(f, FloatVector.broadcast(SPECIES, 0.6931469f))
              .fma(f, one);
      if (height == 0) {
        p.mul(power).intoArray(arena, out + lane);
      } else {
        FloatVector.broadcast(SPECIES, height)
            .div(p.fma(power, one))
            .add(base)
            .intoArray(arena, out + lane);
      }
    }
  }

  @Override
  public void logarithm(float[] arena, int out, int x, float scale) {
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
          .add(v.sub(v)) // carries a NaN through
          .blend(Float.NEGATIVE_INFINITY, v.lt(Float.MIN_NORMAL))
          .blend(Float.NaN, v.lt(0f))
          .intoArray(arena, out + lane);
    }
  }

  @Override
  public void algebraic(float[] arena, int out, int x, float scale, Elementwise function) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector one = FloatVector.broadcast(SPECIES, 1f);
    for (int lane = 0; lane < TILE; lane += WIDTH) {
      FloatVector v = FloatVector.fromArray(SPECIES, arena, x + lane).mul(scale);
      switch (function) {
        case SQRT -> v.sqrt().intoArray(arena, out + lane);
        case RECIPROCAL -> one.div(v).intoArray(arena, out + lane);
        case POSITIVE_PART -> v.blend(zero, v.lt(zero)).intoArray(arena, out + lane);
        case STEP -> zero.blend(one, zero.lt(v)).intoArray(arena, out + lane);
        default -> throw new IllegalArgumentException(function + " is not algebraic");
      }
    }
  }

  @Override
  public void multiply(
      int[] aTerms, int[] bRows, float[] a, float[] b, float[] c, int[] cRows, int m, int column) {
    FloatVector s00 = FloatVector.zero(SPECIES);
    FloatVector s01 = s00;
    FloatVector s10 = s00;
    FloatVector s11 = s00;
    FloatVector s20 = s00;
    FloatVector s21 = s00;
    FloatVector s30 = s00;
    FloatVector s31 = s00;
    FloatVector s40 = s00;
    FloatVector s41 = s00;
    FloatVector s50 = s00;
    FloatVector s51 = s00;
    // Other forms of this loop, such as one array for both offsets, make the JIT spill and halve
    // its pace.
    int k = 0;
    for (int start = bRows[0]; start >= 0; start = bRows[++k]) {
      int first = aTerms[k] + m;
      int row = start + column;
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
      w = FloatVector.broadcast(SPECIES, a[first + 4]);
      s40 = w.fma(b0, s40);
      s41 = w.fma(b1, s41);
      w = FloatVector.broadcast(SPECIES, a[first + 5]);
      s50 = w.fma(b0, s50);
      s51 = w.fma(b1, s51);
    }
    s00.intoArray(c, cRows[m] + column);
    s01.intoArray(c, cRows[m] + column + WIDTH);
    s10.intoArray(c, cRows[m + 1] + column);
    s11.intoArray(c, cRows[m + 1] + column + WIDTH);
    s20.intoArray(c, cRows[m + 2] + column);
    s21.intoArray(c, cRows[m + 2] + column + WIDTH);
    s30.intoArray(c, cRows[m + 3] + column);
    s31.intoArray(c, cRows[m + 3] + column + WIDTH);
    s40.intoArray(c, cRows[m + 4] + column);
    s41.intoArray(c, cRows[m + 4] + column + WIDTH);
    s50.intoArray(c, cRows[m + 5] + column);
    s51.intoArray(c, cRows[m + 5] + column + WIDTH);
  }
}
