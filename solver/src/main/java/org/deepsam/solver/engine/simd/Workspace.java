package org.deepsam.solver.engine.simd;

/**
 * A thread's scratch memory. Nothing in it outlives a run, so all of the thread's programs share
 * it, and it stays in cache as they take turns.
 */
final class Workspace {
  /** With an array's 16-byte header, puts the data on a cache line if the array starts on one. */
  static final int LEAD = 12;

  /**
   * G1 puts an array of half a region, which grows with the heap, at the start of a region and
   * never moves it, so every row is on a cache line. Unaligned rows make the sums about half as
   * fast.
   */
  private static final int LEAST_FLOATS =
      (int)
          Math.max(
              1 << 18, Math.min(1 << 22, Runtime.getRuntime().maxMemory() / 2048 / Float.BYTES));

  private static final ThreadLocal<Workspace> OWN = ThreadLocal.withInitial(Workspace::new);

  private float[] arena = {};
  private float[] operand = {};

  private Workspace() {}

  static Workspace ofThisThread() {
    return OWN.get();
  }

  /** For the rows of a program. */
  float[] arena(int floats) {
    arena = atLeast(arena, floats);
    return arena;
  }

  /** For the right side of a product. */
  float[] operand(int floats) {
    operand = atLeast(operand, floats);
    return operand;
  }

  private static float[] atLeast(float[] array, int floats) {
    return array.length >= floats ? array : new float[Math.max(LEAST_FLOATS, floats)];
  }
}
