package org.deepsam.solver.algebra;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.linsol.chol.LinearSolverChol_DDRM;

/**
 * The sums of squares and products of some columns, from which any can be regressed on the first
 * few. Those of two sets of rows add up. It is no record, since Spark's Kryo cannot send one.
 */
public final class NormalEquations implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A regressor of which the earlier ones leave less than this share is not determined by the rows.
   */
  private static final double LEAST_NEW_SHARE = 1e-6;

  private final int columns;

  /** The upper triangle, row by row. */
  private final double[] sums;

  private NormalEquations(int columns, double[] sums) {
    this.columns = columns;
    this.sums = sums;
  }

  /** Java's serialisation copies bytes in bulk, but doubles one by one. */
  private record Packed(int columns, byte[] bytes) implements Serializable {
    private Object readResolve() {
      double[] sums = new double[bytes.length / Double.BYTES];
      ByteBuffer.wrap(bytes).asDoubleBuffer().get(sums);
      return new NormalEquations(columns, sums);
    }
  }

  private Object writeReplace() {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * sums.length);
    bytes.asDoubleBuffer().put(sums);
    return new Packed(columns, bytes.array());
  }

  public static NormalEquations of(Dense rows) {
    int n = rows.columns();
    double[] square =
        Lapack.suits(n) ? Lapack.gramian(rows.matrix).data : rows.transposeTimes(rows).entries();
    double[] sums = new double[start(n, n)];
    for (int row = 0; row < n; row++) {
      System.arraycopy(square, row * n + row, sums, start(n, row), n - row);
    }
    return new NormalEquations(n, sums);
  }

  private static int start(int columns, int row) {
    return row * (2 * columns - row + 1) / 2;
  }

  public NormalEquations plus(NormalEquations other) {
    double[] total = sums.clone();
    Vectors.addScaled(total, 1, other.sums);
    return new NormalEquations(columns, total);
  }

  private double get(int one, int other) {
    return sums[start(columns, Math.min(one, other)) + Math.abs(one - other)];
  }

  /**
   * The coefficients of each column from {@code first} on, with a row for each regressor. Empty if
   * the regressors nearly repeat each other.
   */
  public Optional<Dense> regress(int regressors, int first) {
    DMatrixRMaj factor = Dense.tabulate(regressors, regressors, this::get).matrix;
    DMatrixRMaj right =
        Dense.tabulate(regressors, columns - first, (row, column) -> get(row, first + column))
            .matrix;
    boolean positive =
        (Lapack.suits(regressors) && first < columns)
            ? Lapack.solvePositive(factor, right)
            : solvePositive(factor, right);
    return positive
            && IntStream.range(0, regressors)
                .allMatch(k -> factor.get(k, k) * factor.get(k, k) > LEAST_NEW_SHARE * get(k, k))
        ? Optional.of(new Dense(right))
        : Optional.empty();
  }

  private static boolean solvePositive(DMatrixRMaj factor, DMatrixRMaj right) {
    LinearSolverChol_DDRM solver =
        new LinearSolverChol_DDRM(new CholeskyDecompositionInner_DDRM(true));
    if (!solver.setA(factor)) {
      return false;
    }
    solver.solve(right, right);
    return true;
  }

  /** The sum of squares that {@link #regress} leaves of a column, to about 1e-14 of its own. */
  public double remainder(Dense coefficients, int first, int column) {
    double left = get(first + column, first + column);
    for (int k = 0; k < coefficients.rows(); k++) {
      left -= coefficients.get(k, column) * get(k, first + column);
    }
    return Math.max(0, left);
  }
}
