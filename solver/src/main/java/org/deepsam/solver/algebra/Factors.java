package org.deepsam.solver.algebra;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.ejml.LinearSolverSafe;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;

/** Factorisations of dense matrices. */
public final class Factors {
  private static final int MAX_DOUBLINGS = 60;

  private Factors() {}

  static DMatrixRMaj inverse(DMatrixRMaj matrix) {
    DMatrixRMaj result = matrix.copy();
    // EJML inverts the smallest by minors, whose noise can look like a sound inverse.
    boolean regular =
        Lapack.suits(result.numRows)
            ? Lapack.invert(result) && !Singularity.ofSquare(matrix, new Dense(result)::times)
            : solver(matrix).isPresent() && CommonOps_DDRM.invert(result);
    if (!regular) {
      result.fill(Double.NaN);
    }
    return result;
  }

  /** In plain Java at any size, so that every processor gives the same digits. */
  public static Dense portableInverse(Dense square) {
    DMatrixRMaj result = square.matrix.copy();
    CommonOps_DDRM.invert(result);
    return new Dense(result);
  }

  public static Dense portableProduct(Dense left, Dense right) {
    return new Dense(CommonOps_DDRM.mult(left.matrix, right.matrix, null));
  }

  /** Applies the inverse by LU factors. Empty if the matrix is singular. */
  static Optional<UnaryOperator<double[]>> solver(DMatrixRMaj matrix) {
    return (Lapack.suits(matrix.numRows) ? Lapack.solver(matrix) : smallSolver(matrix))
        .filter(solve -> !Singularity.ofSquare(matrix, solve));
  }

  private static Optional<UnaryOperator<double[]>> smallSolver(DMatrixRMaj matrix) {
    int n = matrix.numRows;
    var factors = new LinearSolverSafe<>(LinearSolverFactory_DDRM.general(n, n));
    if (!factors.setA(matrix)) {
      return Optional.empty();
    }
    return Optional.of(
        vector -> {
          DMatrixRMaj solution = new DMatrixRMaj(n, 1);
          factors.solve(DMatrixRMaj.wrap(n, 1, vector), solution);
          return solution.data;
        });
  }

  /** The X that brings tall·X nearest the right side; NaN if it is not unique. */
  public static Dense leastSquares(Dense tall, Dense right) {
    if (Lapack.suits(tall.columns())) {
      return new Dense(Lapack.leastSquares(tall.matrix, right.matrix));
    }
    DMatrixRMaj solution = new DMatrixRMaj(tall.columns(), right.columns());
    var factors = DecompositionFactory_DDRM.qr(tall.rows(), tall.columns());
    if (!factors.decompose(tall.matrix.copy())
        || Singularity.ofColumns(factors.getR(null, true))
        || !CommonOps_DDRM.solve(tall.matrix, right.matrix, solution)) {
      solution.fill(Double.NaN);
    }
    return new Dense(solution);
  }

  public static int rank(Dense matrix) {
    return SingularOps_DDRM.rank(matrix.matrix);
  }

  /** The shortest x that brings matrix·x nearest the right side. */
  public static double[] shortestSolution(Dense matrix, double[] right) {
    DMatrixRMaj inverse = new DMatrixRMaj(matrix.columns(), matrix.rows());
    CommonOps_DDRM.pinv(matrix.matrix, inverse);
    return new Dense(inverse).times(right);
  }

  /**
   * The Q of the QR factors: square, or else with as many columns as the matrix has. Empty if a
   * column is zero.
   */
  public static Optional<Dense> orthonormal(Dense columns, boolean square) {
    var qr = DecompositionFactory_DDRM.qr(columns.rows(), columns.columns());
    return qr.decompose(qr.inputModified() ? columns.matrix.copy() : columns.matrix)
        ? Optional.of(new Dense(qr.getQ(null, !square)))
        : Optional.empty();
  }

  /** The upper triangular T with Tᵀ·T the matrix. Empty unless that is positive definite. */
  public static Optional<Dense> cholesky(Dense symmetric) {
    DMatrixRMaj factor = symmetric.matrix.copy();
    return symmetric.isFinite() && new CholeskyDecompositionInner_DDRM(false).decompose(factor)
        ? Optional.of(new Dense(factor))
        : Optional.empty();
  }

  /** The eigenvalues of a symmetric matrix, and a row for each one's eigenvector. */
  public record Eigensystem(double[] values, double[][] vectors) {}

  /** It has no values if it cannot be found. */
  public static Eigensystem ofSymmetric(Dense symmetric) {
    DMatrixRMaj copy = symmetric.matrix.copy();
    if (Lapack.suits(copy.numRows)) {
      return new Eigensystem(Lapack.diagonalise(copy), copy.get2DData());
    }
    var eigen = DecompositionFactory_DDRM.eig(copy.numRows, true, true);
    int count = eigen.decompose(copy) ? copy.numRows : 0;
    return new Eigensystem(
        Vectors.tabulate(count, k -> eigen.getEigenvalue(k).real),
        IntStream.range(0, count)
            .mapToObj(k -> eigen.getEigenVector(k).data)
            .toArray(double[][]::new));
  }

  /** None if the matrix is not finite. */
  public static List<Eigenvalue> eigenvalues(Dense square) {
    if (Lapack.suits(square.rows()) && square.isFinite()) {
      return Lapack.eigenvalues(square.matrix);
    }
    var eigen = DecompositionFactory_DDRM.eig(square.rows(), false, false);
    if (!square.isFinite() || !eigen.decompose(square.matrix.copy())) {
      return List.of();
    }
    return IntStream.range(0, square.rows())
        .mapToObj(eigen::getEigenvalue)
        .map(root -> new Eigenvalue(root.real, root.imaginary))
        .toList();
  }

  /** Least squares in which regressors that repeat each other get no coefficient. */
  public static double[] regression(Dense regressors, double[] target) {
    DMatrixRMaj solution = new DMatrixRMaj(regressors.columns(), 1);
    var solver = LinearSolverFactory_DDRM.leastSquaresQrPivot(false, false);
    if (regressors.isFinite() && solver.setA(regressors.matrix.copy())) {
      solver.solve(new DMatrixRMaj(target), solution);
    }
    return solution.data;
  }

  /** Σ (Aⁱ)ᵀ·first·Aⁱ over i ≥ 0, by doubling. NaN unless the powers of A die out. */
  public static Dense sumOverPowers(Dense step, Dense first) {
    Dense sum = first;
    Dense power = step;
    for (int k = 0; k < MAX_DOUBLINGS && power.norm() > 1e-8; k++) {
      sum = sum.plus(power.transposeTimes(sum).times(power));
      power = power.times(power);
    }
    return power.norm() <= 1e-8 ? sum : sum.times(Double.NaN);
  }

  /** The symmetric root of a covariance, which moves smoothly with it. */
  public static Dense squareRoot(Dense covariance) {
    Eigensystem eigen = ofSymmetric(covariance);
    Dense vectors = Dense.ofRows(List.of(eigen.vectors()));
    return vectors.transposeTimes(
        vectors.scaledRows(
            Arrays.stream(eigen.values()).map(value -> Math.sqrt(Math.max(0, value))).toArray()));
  }
}
