package org.deepsam.solver.engine.simd;

import java.util.Arrays;
import org.deepsam.solver.graph.Elementwise;

/** A run of one nonlinear function: row out[r] becomes function(scales[r]·row in[r]). */
final class MapStep implements Step {
  private static final float LOG2_E = (float) (1 / Math.log(2));

  final Elementwise function;
  private final Kernels kernels;
  private int[] in = new int[16];
  private int[] out = new int[16];
  private float[] scales = new float[16];
  private int length;

  MapStep(Kernels kernels, Elementwise function) {
    this.kernels = kernels;
    this.function = function;
  }

  void add(Scalar scalar, Fusion fusion) {
    if (length == in.length) {
      in = Arrays.copyOf(in, 2 * length);
      out = Arrays.copyOf(out, 2 * length);
      scales = Arrays.copyOf(scales, 2 * length);
    }
    in[length] = fusion.read(scalar.operands[0], scalar);
    out[length] = fusion.allocate(scalar);
    scales[length++] = (float) scalar.scales[0];
  }

  @Override
  public void run(float[] arena, int firstLane, int lanes) {
    for (int r = 0; r < length; r++) {
      switch (function) {
        case EXP -> kernels.exponential(arena, out[r], in[r], scales[r] * LOG2_E, 0, 0);
        case LOGISTIC -> kernels.exponential(arena, out[r], in[r], -scales[r] * LOG2_E, 1, 0);
        case TANH -> kernels.exponential(arena, out[r], in[r], -2 * scales[r] * LOG2_E, 2, -1);
        case LOG -> kernels.logarithm(arena, out[r], in[r], scales[r]);
        default -> kernels.algebraic(arena, out[r], in[r], scales[r], function);
      }
    }
  }
}
