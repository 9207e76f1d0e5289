package org.deepsam.solver.algebra;

import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;

/**
 * Tells a matrix that is singular but for rounding, whose factors have a tiny pivot instead of a
 * zero, from one whose unknowns are merely in very different units.
 */
final class Singularity {
  /** Beyond this, fewer than three digits of a solution are right. */
  private static final double LARGEST_CONDITION = 1e13;

  private static final int ITERATIONS = 3;

  private Singularity() {}

  /**
   * Estimates the spectral radius of |A⁻¹|·|A| by power iteration. That is the condition number
   * under the best scaling of rows and columns (Bauer, 1963).
   *
   * @param solve applies A⁻¹
   */
  static boolean ofSquare(DMatrixRMaj matrix, UnaryOperator<double[]> solve) {
    int n = matrix.numRows;
    double[] x = Vectors.tabulate(n, e -> 1);
    double growth = 1;
    for (int iteration = 0; iteration < ITERATIONS && n > 0; iteration++) {
      double[] right = new double[n];
      for (int row = 0; row < n; row++) {
        double sum = 0;
        for (int column = 0; column < n; column++) {
          sum += Math.abs(matrix.data[row * n + column] * x[column]);
        }
        // Random signs and sizes stand in for the absolute values of the inverse.
        right[row] = sum * (2 * Seeds.uniform(iteration, row) - 1);
      }
      x = solve.apply(right);
      double size = Vectors.maxAbs(x);
      Vectors.scale(x, 1 / size);
      // The first step's growth depends on the units.
      growth = iteration == 0 ? 1 : Math.max(growth, size);
    }
    return !(growth < LARGEST_CONDITION);
  }

  /**
   * Whether a matrix's columns are dependent.
   *
   * @param triangle has the R of the matrix's QR factors on and above its diagonal
   */
  static boolean ofColumns(DMatrixRMaj triangle) {
    int n = triangle.numCols;
    double[] x = Vectors.tabulate(n, e -> 2 * Seeds.uniform(0, e) - 1);
    TriangularSolver_DDRM.solveU(triangle.data, x, n);
    // Each unknown is measured by the size of its column, which removes its unit.
    return !IntStream.range(0, n)
        .allMatch(
            column ->
                Math.abs(x[column])
                        * Vectors.maxAbs(
                            Vectors.tabulate(column + 1, row -> triangle.get(row, column)))
                    < LARGEST_CONDITION);
  }
}
