package org.deepsam.solver.algebra;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** A dense matrix. Operations leave their operands alone, and large ones go to LAPACK. */
public final class Dense implements LinearMap {
  /** An entry, by its row and column. */
  public interface Entry {
    double at(int row, int column);
  }

  private static final int SERIES_TERMS = 7;

  final DMatrixRMaj matrix;

  Dense(DMatrixRMaj matrix) {
    this.matrix = matrix;
  }

  /** The entries are row by row, and are not copied. */
  public static Dense of(int rows, int columns, double[] entries) {
    return new Dense(DMatrixRMaj.wrap(rows, columns, entries));
  }

  public static Dense zeros(int rows, int columns) {
    return new Dense(new DMatrixRMaj(rows, columns));
  }

  public static Dense tabulate(int rows, int columns, Entry entry) {
    double[] entries = new double[rows * columns];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        entries[row * columns + column] = entry.at(row, column);
      }
    }
    return of(rows, columns, entries);
  }

  public static Dense identity(int size) {
    return new Dense(CommonOps_DDRM.identity(size));
  }

  public static Dense diagonal(double... entries) {
    return new Dense(CommonOps_DDRM.diag(entries));
  }

  public static Dense column(double[] entries) {
    return of(entries.length, 1, entries);
  }

  public static Dense ofRows(List<double[]> rows) {
    return new Dense(new DMatrixRMaj(rows.toArray(double[][]::new)));
  }

  public int rows() {
    return matrix.numRows;
  }

  @Override
  public int columns() {
    return matrix.numCols;
  }

  public double get(int row, int column) {
    return matrix.get(row, column);
  }

  /** Row by row, and not a copy. */
  public double[] entries() {
    return matrix.data;
  }

  /** Column by column, which is how a network's layer holds the matrix that it applies. */
  public double[] asLayer() {
    return transpose().entries();
  }

  public double[] row(int row) {
    return Arrays.copyOfRange(matrix.data, row * columns(), (row + 1) * columns());
  }

  public List<double[]> rowList() {
    return IntStream.range(0, rows()).mapToObj(this::row).toList();
  }

  /** The ends are exclusive. */
  public Dense block(int top, int bottom, int left, int right) {
    return tabulate(bottom - top, right - left, (row, column) -> get(top + row, left + column));
  }

  public Dense select(int[] rows, int[] columns) {
    return tabulate(rows.length, columns.length, (row, column) -> get(rows[row], columns[column]));
  }

  public Dense above(Dense lower) {
    return of(rows() + lower.rows(), columns(), Vectors.concat(entries(), lower.entries()));
  }

  public Dense beside(Dense other) {
    return tabulate(
        rows(),
        columns() + other.columns(),
        (row, column) ->
            column < columns() ? get(row, column) : other.get(row, column - columns()));
  }

  public Dense selectRows(int[] rows) {
    return tabulate(rows.length, columns(), (row, column) -> get(rows[row], column));
  }

  public Dense transpose() {
    return new Dense(CommonOps_DDRM.transpose(matrix, null));
  }

  @Override
  public Dense toDense() {
    return this;
  }

  @Override
  public Dense times(Dense right) {
    return new Dense(
        Lapack.suitsProduct(rows(), columns(), right.columns())
            ? Lapack.product(matrix, false, right.matrix)
            : CommonOps_DDRM.mult(matrix, right.matrix, null));
  }

  public Dense times(double factor) {
    return map(entry -> factor * entry);
  }

  @Override
  public Dense transposeTimes(Dense right) {
    return new Dense(
        Lapack.suitsProduct(columns(), rows(), right.columns())
            ? Lapack.product(matrix, true, right.matrix)
            : CommonOps_DDRM.multTransA(matrix, right.matrix, null));
  }

  public double[] transposeTimes(double[] vector) {
    return of(1, vector.length, vector).times(this).entries();
  }

  public Dense plus(Dense other) {
    return plus(1, other);
  }

  public Dense plus(double factor, Dense other) {
    return new Dense(CommonOps_DDRM.add(matrix, factor, other.matrix, null));
  }

  public Dense map(DoubleUnaryOperator function) {
    return of(
        rows(),
        columns(),
        Vectors.tabulate(entries().length, e -> function.applyAsDouble(matrix.data[e])));
  }

  public Dense scaledRows(double[] factors) {
    DMatrixRMaj scaled = matrix.copy();
    CommonOps_DDRM.multRows(factors, scaled);
    return new Dense(scaled);
  }

  public Dense scaledColumns(double[] factors) {
    DMatrixRMaj scaled = matrix.copy();
    CommonOps_DDRM.multCols(scaled, factors);
    return new Dense(scaled);
  }

  /** diag(entries) − this. */
  public Dense subtractedFrom(double[] entries) {
    return diagonal(entries).plus(-1, this);
  }

  public double trace() {
    return CommonOps_DDRM.trace(matrix);
  }

  /** The root of the sum of squares. */
  public double norm() {
    return Math.sqrt(Vectors.dot(entries(), entries()));
  }

  public boolean isFinite() {
    return Double.isFinite(Vectors.maxAbs(entries()));
  }

  /** NaN if the matrix is singular, or would be but for rounding. */
  public Dense inverse() {
    return new Dense(Factors.inverse(matrix));
  }

  /** (I − years·this)⁻¹: what an implicit step of that length leaves of a departure. */
  public Dense resolvent(double years) {
    return identity(rows()).plus(-years, this).inverse();
  }

  /** exp(years·this), by its series over a short time, and then squaring. */
  public Dense exponential(double years) {
    int squarings = Math.max(0, Math.getExponent(years * norm()) + 3);
    Dense step = times(Math.scalb(years, -squarings));
    // Carrying exp − I keeps the digits of the slow modes.
    Dense change = step.times(1.0 / SERIES_TERMS);
    for (int k = SERIES_TERMS - 1; k > 0; k--) {
      change = step.plus(step.times(change)).times(1.0 / k);
    }
    for (int k = 0; k < squarings && change.isFinite(); k++) {
      change = change.times(change).plus(2, change);
    }
    return change.plus(identity(rows()));
  }

  /** NaN if the matrix is singular, or would be but for rounding. */
  public double[] solve(double[] vector) {
    return Factors.solver(matrix)
        .map(solve -> solve.apply(vector))
        .orElseGet(() -> Vectors.tabulate(vector.length, e -> Double.NaN));
  }

  /** Four rows at a time, since each sum must wait for its own last term. */
  @Override
  public double[] times(double[] vector) {
    int n = columns();
    if (vector.length != n) {
      throw new IllegalArgumentException(vector.length + " entries for " + n + " columns");
    }
    double[] entries = matrix.data;
    double[] product = new double[rows()];
    for (int row = 0; row < product.length; row += 4) {
      int last = product.length - 1;
      int a = row * n;
      int b = Math.min(row + 1, last) * n;
      int c = Math.min(row + 2, last) * n;
      int d = Math.min(row + 3, last) * n;
      double sumA = 0;
      double sumB = 0;
      double sumC = 0;
      double sumD = 0;
      for (int k = 0; k < n; k++) {
        sumA += entries[a + k] * vector[k];
        sumB += entries[b + k] * vector[k];
        sumC += entries[c + k] * vector[k];
        sumD += entries[d + k] * vector[k];
      }
      product[row] = sumA;
      product[Math.min(row + 1, last)] = sumB;
      product[Math.min(row + 2, last)] = sumC;
      product[Math.min(row + 3, last)] = sumD;
    }
    return product;
  }
}
