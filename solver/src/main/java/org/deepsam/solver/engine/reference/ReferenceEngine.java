package org.deepsam.solver.engine.reference;

import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;

/** For Newton's method, for tests, and for JVMs without the Vector API. */
public final class ReferenceEngine implements Engine {
  @Override
  public String name() {
    return "reference";
  }

  @Override
  public String device() {
    return "cpu, float64";
  }

  @Override
  public boolean isDouble() {
    return true;
  }

  @Override
  public Matrix matrix(int rows, int columns) {
    return new DoubleMatrix(rows, columns);
  }

  @Override
  public Runnable compile(ProgramBuilder builder) {
    return new ReferenceProgram(builder);
  }
}
