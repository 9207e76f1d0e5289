package org.deepsam.solver.engine.simd;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.deepsam.solver.graph.Elementwise;

/**
 * Gets the kernels compiled while steady states are being solved. Until then every vector is an
 * object, and a training step takes a hundred times as long.
 */
final class WarmUp {
  /** Past the JIT's thresholds for its optimising compiler. */
  private static final int ROUNDS = 6000;

  private static final AtomicBoolean started = new AtomicBoolean();

  private WarmUp() {}

  static void startOnce(Kernels kernels) {
    if (!started.getAndSet(true)) {
      Thread thread = new Thread(() -> exercise(kernels), "deepsam-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  /** Takes every branch, since compiled code is thrown away when it meets a new one. */
  private static void exercise(Kernels kernels) {
    int out = kernels.tile();
    float[] arena = new float[2 * out];
    int[] code = {out, 0, 0, Kernels.END, Kernels.END, out, Kernels.END, 0, 0, 0, 0, Kernels.END};
    float[] scales = new float[code.length];
    int[] terms = {0, 0, 0, 0, Kernels.END};
    int[] targets = ProductLayout.offsets(out, 0, Kernels.PRODUCT_ROWS);
    Elementwise[] algebraic = {
      Elementwise.SQRT, Elementwise.RECIPROCAL, Elementwise.POSITIVE_PART, Elementwise.STEP
    };
    List<IntConsumer> calls =
        List.of(
            round -> kernels.multiply(terms, terms, arena, arena, arena, targets, 0, 0),
            round -> kernels.sumsOfProducts(arena, code, scales, 0, code.length),
            round -> kernels.exponential(arena, out, 0, 1, round % 2, 0),
            round -> kernels.algebraic(arena, out, 0, 1, algebraic[round % algebraic.length]));
    calls.forEach(call -> IntStream.range(0, ROUNDS).forEach(call));
  }
}
