package org.deepsam.solver.engine;

/** Where matrices live and graphs run. */
public interface Engine {
  String name();

  /** The hardware in use, for provenance. */
  String device();

  /** Whether the arithmetic is in double precision, and not in single. */
  default boolean isDouble() {
    return false;
  }

  /** A new matrix of zeros. */
  Matrix matrix(int rows, int columns);

  /** A program that reads and writes the wired matrices on each run. It serves one thread. */
  Runnable compile(ProgramBuilder builder);

  default Matrix matrix(int rows, int columns, double[] entries) {
    Matrix matrix = matrix(rows, columns);
    matrix.write(entries);
    return matrix;
  }
}
