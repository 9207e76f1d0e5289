package org.deepsam.solver;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.ejml.LinearSolverSafe;
import org.ejml.data.Complex_F64;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;

/** Operations on EJML's matrices. Large ones go to LAPACK. */
public final class Matrices {
  private Matrices() {}

  /** (I − years·J)⁻¹: what an implicit step of that length leaves of a departure. */
  public static DMatrixRMaj resolvent(double years, DMatrixRMaj jacobian) {
    DMatrixRMaj result = CommonOps_DDRM.identity(jacobian.numRows);
    CommonOps_DDRM.addEquals(result, -years, jacobian);
    return inverse(result);
  }

  public static double[] times(DMatrixRMaj matrix, double[] vector) {
    return CommonOps_DDRM.mult(matrix, DMatrixRMaj.wrap(vector.length, 1, vector), null).data;
  }

  /** diag(entries) − matrix. */
  public static DMatrixRMaj diagonalLess(double[] entries, DMatrixRMaj matrix) {
    DMatrixRMaj result = CommonOps_DDRM.diag(entries);
    CommonOps_DDRM.subtractEquals(result, matrix);
    return result;
  }

  /** NaN if the matrix is singular, or would be but for rounding. */
  public static double[] solve(DMatrixRMaj matrix, double[] vector) {
    return solver(matrix)
        .map(solve -> solve.apply(vector))
        .orElseGet(() -> Vectors.tabulate(vector.length, e -> Double.NaN));
  }

  /** NaN if the matrix is singular, or would be but for rounding. */
  public static DMatrixRMaj inverse(DMatrixRMaj matrix) {
    DMatrixRMaj result = matrix.copy();
    // EJML inverts the smallest by minors, whose noise can look like a sound inverse.
    boolean regular =
        Lapack.suits(result.numRows)
            ? Lapack.invert(result) && !Singularity.ofSquare(matrix, x -> times(result, x))
            : solver(matrix).isPresent() && CommonOps_DDRM.invert(result);
    if (!regular) {
      result.fill(Double.NaN);
    }
    return result;
  }

  /** Applies the inverse by LU factors. Empty if the matrix is singular. */
  private static Optional<UnaryOperator<double[]>> solver(DMatrixRMaj matrix) {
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

  public static DMatrixRMaj product(DMatrixRMaj left, DMatrixRMaj right) {
    return Lapack.suits(Math.min(left.numCols, Math.min(left.numRows, right.numCols)))
        ? Lapack.product(left, right)
        : CommonOps_DDRM.mult(left, right, null);
  }

  /** sum += factor·left·right. */
  public static void addProduct(
      double factor, DMatrixRMaj left, DMatrixRMaj right, DMatrixRMaj sum) {
    if (Lapack.suits(left.numCols)) {
      CommonOps_DDRM.addEquals(sum, factor, product(left, right));
    } else {
      CommonOps_DDRM.multAdd(factor, left, right, sum);
    }
  }

  public static DMatrixRMaj transpose(DMatrixRMaj matrix) {
    return CommonOps_DDRM.transpose(matrix, null);
  }

  /** The X that brings tall·X nearest the right side; NaN if it is not unique. */
  public static DMatrixRMaj leastSquares(DMatrixRMaj tall, DMatrixRMaj right) {
    if (Lapack.suits(tall.numCols)) {
      return Lapack.leastSquares(tall, right);
    }
    DMatrixRMaj solution = new DMatrixRMaj(tall.numCols, right.numCols);
    var factors = DecompositionFactory_DDRM.qr(tall.numRows, tall.numCols);
    if (!factors.decompose(tall.copy())
        || Singularity.ofColumns(factors.getR(null, true))
        || !CommonOps_DDRM.solve(tall, right, solution)) {
      solution.fill(Double.NaN);
    }
    return solution;
  }

  /** The eigenvalues of a symmetric matrix, and a row for each one's eigenvector. */
  public record Eigensystem(double[] values, double[][] vectors) {}

  /** It has no values if it cannot be found. */
  public static Eigensystem ofSymmetric(DMatrixRMaj symmetric) {
    DMatrixRMaj copy = symmetric.copy();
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

  /** The entries that a network's layer needs to apply this matrix: those of its transpose. */
  public static double[] asLayer(DMatrixRMaj matrix) {
    return CommonOps_DDRM.transpose(matrix, null).data;
  }

  /** None if the matrix is not finite. */
  public static List<Complex_F64> eigenvalues(DMatrixRMaj matrix) {
    if (Lapack.suits(matrix.numRows) && Double.isFinite(Vectors.maxAbs(matrix.data))) {
      return Lapack.eigenvalues(matrix);
    }
    var decomposition = DecompositionFactory_DDRM.eig(matrix.numRows, false, false);
    if (!Double.isFinite(Vectors.maxAbs(matrix.data)) || !decomposition.decompose(matrix.copy())) {
      return List.of();
    }
    return IntStream.range(0, matrix.numRows).mapToObj(decomposition::getEigenvalue).toList();
  }
}
