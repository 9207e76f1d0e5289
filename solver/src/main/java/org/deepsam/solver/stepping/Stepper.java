package org.deepsam.solver.stepping;

import java.util.function.DoubleConsumer;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;

/** Advances a block of distributions together, in place. */
public final class Stepper {
  private final Matrix position;
  private final Matrix slope;
  private final Matrix start;
  private final Matrix startSlope;
  private Matrix older;
  private Matrix spare;

  public Stepper(Engine engine, int cells, int lanes) {
    position = engine.matrix(cells, lanes);
    slope = engine.matrix(cells, lanes);
    start = engine.matrix(cells, lanes);
    startSlope = engine.matrix(cells, lanes);
    older = engine.matrix(cells, lanes);
    spare = engine.matrix(cells, lanes);
  }

  /** What the drift's program must read. */
  public Matrix position() {
    return position;
  }

  /** What the drift's program must write. */
  public Matrix slope() {
    return slope;
  }

  /**
   * On entry the slope must be the drift at the position; on return it is stale. The drift is told
   * the years since the start of the step.
   */
  public void advance(TimeStep step, DoubleConsumer drift) {
    Chebyshev method = Chebyshev.withStages(step.stages());
    double h = step.years();
    start.set(position);
    startSlope.set(slope);
    older.set(position);
    position.blend(1, h * method.muTilde[1], slope);
    for (int j = 2; j <= method.stages; j++) {
      drift.accept(h * method.time[j - 1]);
      if (j < method.stages) {
        spare.set(position);
      }
      position.blend(method.mu[j], method.nu[j], older, 1 - method.mu[j] - method.nu[j], start);
      position.blend(1, h * method.muTilde[j], slope, h * method.gammaTilde[j], startSlope);
      Matrix previous = spare;
      spare = older;
      older = previous;
    }
  }
}
