package org.deepsam.solver.algebra;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas;
import org.bytedeco.openblas.presets.openblas_nolapack.SetNumThreads;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Large matrices' arithmetic, by the OpenBLAS that ND4J brings. It sees a row-major matrix as its
 * transpose.
 */
final class Lapack {
  /** Below this size, plain Java is as fast, and gives the same digits on every processor. */
  private static final int FROM_SIZE = 40;

  private static final int COLUMN_MAJOR = openblas.LAPACK_COL_MAJOR;

  private Lapack() {}

  /** Loaded only when a large matrix first needs it. */
  private static final class Library {
    static final boolean LOADED = load();

    private static boolean load() {
      try {
        keepToOneThread();
        return invertsRightly(Lapack::invert);
      } catch (LinkageError e) {
        return false;
      }
    }
  }

  /**
   * JavaCPP's own blas_set_num_threads looks for MKL in every loaded library, and can deadlock with
   * a thread that loads another meanwhile, as Spark's start does. OpenBLAS's name is found at once.
   */
  private static void keepToOneThread() {
    Loader.load(openblas.class);
    Pointer function = Loader.addressof("openblas_set_num_threads");
    if (function != null) {
      new SetNumThreads() {}.put(function).call(1);
    }
  }

  /**
   * Kernels that do not suit the processor have given wrong numbers in silence. Plain Java then
   * serves.
   */
  static boolean invertsRightly(Predicate<DMatrixRMaj> inversion) {
    Dense trial =
        Dense.tabulate(
            FROM_SIZE,
            FROM_SIZE,
            (row, column) -> Seeds.uniform(row, column) - 0.5 + (row == column ? 3 : 0));
    DMatrixRMaj inverse = trial.matrix.copy();
    return inversion.test(inverse)
        && Vectors.maxAbs(
                Factors.portableProduct(trial, new Dense(inverse))
                    .plus(-1, Dense.identity(FROM_SIZE))
                    .entries())
            < 1e-9;
  }

  static boolean suitsProduct(int rows, int terms, int columns) {
    return Math.min(rows, columns) > 1 && suits((int) Math.cbrt((double) rows * terms * columns));
  }

  static boolean suits(int size) {
    return size >= FROM_SIZE && Library.LOADED;
  }

  /** Applies the inverse by LU factors. Empty if a pivot is zero. */
  static Optional<UnaryOperator<double[]>> solver(DMatrixRMaj matrix) {
    int n = matrix.numRows;
    double[] factors = matrix.data.clone();
    int[] pivots = new int[n];
    if (openblas.LAPACKE_dgetrf(COLUMN_MAJOR, n, n, factors, n, pivots) != 0) {
      return Optional.empty();
    }
    return Optional.of(
        vector -> {
          double[] x = vector.clone();
          if (openblas.LAPACKE_dgetrs(COLUMN_MAJOR, (byte) 'T', n, 1, factors, n, pivots, x, n)
              != 0) {
            Arrays.fill(x, Double.NaN);
          }
          return x;
        });
  }

  /** In place. False if a pivot is zero. */
  static boolean invert(DMatrixRMaj matrix) {
    int n = matrix.numRows;
    int[] pivots = new int[n];
    return openblas.LAPACKE_dgetrf(COLUMN_MAJOR, n, n, matrix.data, n, pivots) == 0
        && openblas.LAPACKE_dgetri(COLUMN_MAJOR, n, matrix.data, n, pivots) == 0;
  }

  static DMatrixRMaj product(DMatrixRMaj left, boolean transposeLeft, DMatrixRMaj right) {
    DMatrixRMaj result =
        new DMatrixRMaj(transposeLeft ? left.numCols : left.numRows, right.numCols);
    openblas.cblas_dgemm(
        openblas.CblasRowMajor,
        transposeLeft ? openblas.CblasTrans : openblas.CblasNoTrans,
        openblas.CblasNoTrans,
        result.numRows,
        right.numCols,
        right.numRows,
        1,
        left.data,
        left.numCols,
        right.data,
        right.numCols,
        0,
        result.data,
        right.numCols);
    return result;
  }

  /** None if the iteration fails. */
  static List<Eigenvalue> eigenvalues(DMatrixRMaj matrix) {
    int n = matrix.numRows;
    double[] real = new double[n];
    double[] imaginary = new double[n];
    int status =
        openblas.LAPACKE_dgeev(
            COLUMN_MAJOR,
            (byte) 'N',
            (byte) 'N',
            n,
            matrix.data.clone(),
            n,
            real,
            imaginary,
            new double[1],
            1,
            new double[1],
            1);
    return status == 0
        ? IntStream.range(0, n).mapToObj(k -> new Eigenvalue(real[k], imaginary[k])).toList()
        : List.of();
  }

  /**
   * Gives the eigenvalues of a symmetric matrix, and overwrites each of its rows with an
   * eigenvector. None if that fails.
   */
  static double[] diagonalise(DMatrixRMaj symmetric) {
    int n = symmetric.numRows;
    double[] values = new double[n];
    return openblas.LAPACKE_dsyevd(
                COLUMN_MAJOR, (byte) 'V', (byte) 'U', n, symmetric.data, n, values)
            == 0
        ? values
        : new double[0];
  }

  static DMatrixRMaj leastSquares(DMatrixRMaj tall, DMatrixRMaj right) {
    DMatrixRMaj solved = right.copy();
    DMatrixRMaj factors = tall.copy();
    if (openblas.LAPACKE_dgels(
                openblas.LAPACK_ROW_MAJOR,
                (byte) 'N',
                tall.numRows,
                tall.numCols,
                right.numCols,
                factors.data,
                tall.numCols,
                solved.data,
                right.numCols)
            != 0
        || Singularity.ofColumns(factors)) {
      solved.fill(Double.NaN);
    }
    return CommonOps_DDRM.extract(solved, 0, tall.numCols, 0, right.numCols);
  }

  /** The upper triangle of matrixᵀ·matrix. */
  static DMatrixRMaj gramian(DMatrixRMaj matrix) {
    int n = matrix.numCols;
    DMatrixRMaj result = new DMatrixRMaj(n, n);
    openblas.cblas_dsyrk(
        openblas.CblasRowMajor,
        openblas.CblasUpper,
        openblas.CblasTrans,
        n,
        matrix.numRows,
        1,
        matrix.data,
        n,
        0,
        result.data,
        n);
    return result;
  }

  /**
   * Overwrites the upper triangle with its Cholesky factor, and the right side with the solution.
   * False unless the matrix is positive definite.
   */
  static boolean solvePositive(DMatrixRMaj upper, DMatrixRMaj right) {
    return openblas.LAPACKE_dposv(
            openblas.LAPACK_ROW_MAJOR,
            (byte) 'U',
            upper.numRows,
            right.numCols,
            upper.data,
            upper.numCols,
            right.data,
            right.numCols)
        == 0;
  }
}
