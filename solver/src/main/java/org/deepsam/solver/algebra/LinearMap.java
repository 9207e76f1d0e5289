package org.deepsam.solver.algebra;

/** A matrix that can only be applied, so that its storage stays its own concern. */
public interface LinearMap {
  int columns();

  /** Applies it to each column. */
  Dense times(Dense block);

  default double[] times(double[] vector) {
    return times(Dense.column(vector)).entries();
  }

  default Dense toDense() {
    return times(Dense.identity(columns()));
  }
}
