package org.deepsam.solver.engine.simd;

import java.util.Arrays;

/** A run of fused sums, encoded for {@link Kernels#sumsOfProducts}. */
final class SumStep implements Step {
  /** Short calls get the kernel compiled whole, and not a second time in the middle of a loop. */
  private static final int ROWS_PER_CALL = 32;

  private final Kernels kernels;
  private int[] code = new int[16 * Kernels.TERM_WORDS];

  private int[] starts = {};
  private int length;
  private int rows;

  SumStep(Kernels kernels) {
    this.kernels = kernels;
  }

  void add(Scalar sum, Fusion fusion) {
    if (rows++ % ROWS_PER_CALL == 0) {
      starts = Arrays.copyOf(starts, starts.length + 1);
      starts[starts.length - 1] = length;
    }
    fusion.flatten(
        sum,
        1,
        (scale, factors) ->
            append(
                scale,
                factors.length > 0 ? fusion.read(factors[0], sum) : fusion.constant(1),
                factors.length > 1 ? fusion.read(factors[1], sum) : Kernels.NONE));
    // The kernel reads every term before it writes, so the target may reuse an operand's row.
    code[length - 1] = fusion.allocate(sum);
  }

  private void append(double scale, int x, int y) {
    if (length == code.length) {
      code = Arrays.copyOf(code, 2 * length);
    }
    code[length++] = Float.floatToRawIntBits((float) scale);
    code[length++] = x;
    code[length++] = y;
    code[length++] = Kernels.NONE;
  }

  @Override
  public void run(float[] arena, int firstLane, int lanes) {
    for (int call = 0; call < starts.length; call++) {
      kernels.sumsOfProducts(
          arena, code, starts[call], call + 1 < starts.length ? starts[call + 1] : length);
    }
  }
}
