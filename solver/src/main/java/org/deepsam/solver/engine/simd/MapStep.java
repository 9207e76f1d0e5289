package org.deepsam.solver.engine.simd;

import java.util.Arrays;
import org.deepsam.solver.graph.Elementwise;

/** A run of one nonlinear function, encoded as for {@link Kernels#sigmoid}. */
abstract class MapStep implements Step {
  private static final double LOG2_E = 1 / Math.log(2);

  final Elementwise function;
  private final double rate;
  int[] code = new int[16 * Kernels.MAP_WORDS];
  int length;

  private MapStep(Elementwise function, double rate) {
    this.function = function;
    this.rate = rate;
  }

  /**
   * A class for each kernel: if the JIT inlines two into one caller, it runs out of room and boxes
   * the vectors.
   */
  static MapStep of(Kernels kernels, Elementwise function) {
    return switch (function) {
      case LOGISTIC, TANH -> {
        boolean tanh = function == Elementwise.TANH;
        yield new MapStep(function, tanh ? -2 * LOG2_E : -LOG2_E) {
          @Override
          public void run(float[] arena, int firstLane, int lanes) {
            kernels.sigmoid(arena, code, length, tanh ? -1 : 0);
          }
        };
      }
      case EXP ->
          new MapStep(function, LOG2_E) {
            @Override
            public void run(float[] arena, int firstLane, int lanes) {
              kernels.exponential(arena, code, length);
            }
          };
      case LOG ->
          new MapStep(function, 1) {
            @Override
            public void run(float[] arena, int firstLane, int lanes) {
              kernels.logarithm(arena, code, length);
            }
          };
      // Few models use these, so they go lane by lane.
      case ERF, ERFC, INVERSE_ERFC, ALTERNATING ->
          new MapStep(function, 1) {
            @Override
            public void run(float[] arena, int firstLane, int lanes) {
              for (int r = 0; r < length; r += Kernels.MAP_WORDS) {
                for (int lane = 0; lane < lanes; lane++) {
                  arena[code[r + 2] + lane] =
                      (float)
                          function.apply(Float.intBitsToFloat(code[r]) * arena[code[r + 1] + lane]);
                }
              }
            }
          };
      case SQRT, RECIPROCAL, STEP ->
          new MapStep(function, 1) {
            @Override
            public void run(float[] arena, int firstLane, int lanes) {
              kernels.algebraic(arena, code, length, function);
            }
          };
    };
  }

  /** The result is the map itself, or its product with its own operand. */
  void add(Scalar map, Scalar result, Fusion fusion) {
    if (length == code.length) {
      code = Arrays.copyOf(code, 2 * length);
    }
    int x = fusion.read(map.operands[0], result);
    int y = map.operands.length > 1 ? fusion.read(map.operands[1], result) : fusion.constant(0);
    code[length++] = Float.floatToRawIntBits((float) (rate * map.scales[0]));
    code[length++] = x;
    code[length++] = fusion.allocate(result);
    code[length++] = y;
    code[length++] =
        result.kind == Scalar.Kind.MAP ? fusion.constant(function == Elementwise.TANH ? 2 : 1) : x;
  }
}
