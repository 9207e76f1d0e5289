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
  /** Past the optimising compiler's threshold in conf/jvm.options. */
  private static final int ROUNDS = 300;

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
    int[] sums = {0, 0, Kernels.NONE, Kernels.NONE, 0, 0, 0, out, 0, 0, Kernels.NONE, out};
    int[] maps = {0, 0, out, 0, 0, 0, 0, out, 0, 0};
    int[] choices = {0, 0, 0, 0, 0, 0, 0, 0, out};
    int[] rows = new int[Kernels.PRODUCT_ROWS];
    float[] operand = new float[rows.length * out];
    Elementwise[] algebraic = {Elementwise.SQRT, Elementwise.RECIPROCAL, Elementwise.STEP};
    List<IntConsumer> calls =
        List.of(
            round -> kernels.multiply(operand, operand, 0, rows.length, arena, rows, 0, 0),
            round -> kernels.copy(operand, rows, 0, arena, rows, 0),
            round -> kernels.sumsOfProducts(arena, sums, 0, sums.length),
            round -> kernels.sigmoid(arena, maps, maps.length, 0),
            round -> kernels.choose(arena, choices, choices.length),
            round -> kernels.exponential(arena, maps, maps.length),
            round ->
                kernels.algebraic(arena, maps, maps.length, algebraic[round % algebraic.length]),
            round -> kernels.logarithm(arena, maps, maps.length));
    calls.forEach(call -> IntStream.range(0, ROUNDS).forEach(call));
  }
}
