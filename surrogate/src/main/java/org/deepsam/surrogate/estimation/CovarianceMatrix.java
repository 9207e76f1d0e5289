package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;

/**
 * Roots of a symmetric matrix over moments. Nothing is added to a singular one: it is refused by
 * name.
 */
public final class CovarianceMatrix {
  /** Of the largest eigenvalue, once the matrix is scaled to a unit diagonal. */
  private static final double SINGULAR_BELOW = 1e-10;

  private static final double ASYMMETRY = 1e-6;
  private static final double INVOLVED_FROM = 0.01;

  private final double[] scale;
  private final EigenDecomposition eigen;

  /** The description begins any error message. */
  public CovarianceMatrix(double[][] matrix, List<String> names, String description) {
    int n = matrix.length;
    scale = Vectors.tabulate(n, m -> Math.sqrt(matrix[m][m]));
    double[][] unit = new double[n][n];
    for (int a = 0; a < n; a++) {
      if (!(scale[a] > 0)) {
        throw new BadInputException(
            description + " is singular: its diagonal is not positive for " + names.get(a));
      }
      for (int b = 0; b <= a; b++) {
        if (!Double.isFinite(matrix[a][b] + matrix[b][a])) {
          throw new BadInputException(
              description + " has no finite number for " + names.get(a) + " and " + names.get(b));
        }
        if (Math.abs(matrix[a][b] - matrix[b][a]) > ASYMMETRY * scale[a] * scale[b]) {
          throw new BadInputException(
              description + " is not symmetric in " + names.get(a) + " and " + names.get(b));
        }
        unit[a][b] = (matrix[a][b] + matrix[b][a]) / (2 * scale[a] * scale[b]);
        unit[b][a] = unit[a][b];
      }
    }
    eigen = new EigenDecomposition(MatrixUtils.createRealMatrix(unit));
    double floor = SINGULAR_BELOW * eigen.getRealEigenvalue(0);
    String involved =
        IntStream.range(0, n)
            .filter(
                m ->
                    IntStream.range(0, n)
                        .anyMatch(
                            k ->
                                eigen.getRealEigenvalue(k) <= floor
                                    && Math.abs(eigen.getEigenvector(k).getEntry(m))
                                        > INVOLVED_FROM))
            .mapToObj(names::get)
            .collect(Collectors.joining(", "));
    if (!involved.isEmpty()) {
      throw new BadInputException(
          description
              + (eigen.getRealEigenvalue(n - 1) < -floor
                  ? " is not positive definite"
                  : " is singular")
              + " in the moments "
              + involved
              + ". Drop one of them, or correct the matrix.");
    }
  }

  /** Empty if the matrix is singular. */
  static Optional<CovarianceMatrix> ifRegular(RealMatrix matrix, List<String> names) {
    try {
      return Optional.of(new CovarianceMatrix(matrix.getData(), names, ""));
    } catch (BadInputException singular) {
      return Optional.empty();
    }
  }

  /** R with RᵀR the matrix. */
  public RealMatrix root() {
    return power(1);
  }

  /** R with RᵀR the inverse. */
  public RealMatrix inverseRoot() {
    return power(-1);
  }

  private RealMatrix power(int sign) {
    return MatrixUtils.createRealDiagonalMatrix(
            Arrays.stream(eigen.getRealEigenvalues())
                .map(value -> StrictMath.pow(value, sign / 2.0))
                .toArray())
        .multiply(eigen.getVT())
        .multiply(
            MatrixUtils.createRealDiagonalMatrix(
                Arrays.stream(scale).map(s -> sign > 0 ? s : 1 / s).toArray()));
  }
}
