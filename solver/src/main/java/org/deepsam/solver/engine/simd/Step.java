package org.deepsam.solver.engine.simd;

/** One stage of a program, on the tile of {@code lanes} lanes that starts at {@code firstLane}. */
interface Step {
  void run(float[] arena, int firstLane, int lanes);
}
