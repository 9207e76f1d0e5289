package org.deepsam.solver.engine.simd;

import java.util.Arrays;
import java.util.function.ToIntFunction;

/** A run of fused sums, encoded for {@link Kernels#sumsOfProducts}. */
final class SumStep implements Step {
  /** Short calls get the kernel compiled whole, and not a second time in the middle of a loop. */
  private static final int ROWS_PER_CALL = 16;

  private final Kernels kernels;
  private int[] code = new int[64];
  private float[] scales = new float[64];
  private int[] starts = {};
  private int length;
  private int rows;

  SumStep(Kernels kernels) {
    this.kernels = kernels;
  }

  void add(Scalar sum, Fusion fusion) {
    int head = length;
    append(0, 0);
    for (int arity = 0; arity <= 2; arity++) {
      int wanted = arity;
      fusion.flatten(
          sum,
          1,
          (scale, factors) -> {
            if (factors.length == wanted) {
              addTerm(head, scale, factors, factor -> fusion.read(factor, sum));
            }
          });
      if (arity > 0) {
        append(Kernels.END, 0);
      }
    }
    if (rows++ % ROWS_PER_CALL == 0) {
      starts = Arrays.copyOf(starts, starts.length + 1);
      starts[starts.length - 1] = head;
    }
    // The kernel reads every term before it writes, so the target may reuse an operand's row.
    code[head] = fusion.allocate(sum);
  }

  private void addTerm(int head, double scale, Scalar[] factors, ToIntFunction<Scalar> row) {
    if (factors.length == 0) {
      scales[head] += (float) scale;
      return;
    }
    for (Scalar factor : factors) {
      append(row.applyAsInt(factor), scale);
    }
  }

  private void append(int word, double scale) {
    if (length == code.length) {
      code = Arrays.copyOf(code, 2 * length);
      scales = Arrays.copyOf(scales, 2 * length);
    }
    code[length] = word;
    scales[length++] = (float) scale;
  }

  @Override
  public void run(float[] arena, int firstLane, int lanes) {
    for (int call = 0; call < starts.length; call++) {
      kernels.sumsOfProducts(
          arena, code, scales, starts[call], call + 1 < starts.length ? starts[call + 1] : length);
    }
  }
}
