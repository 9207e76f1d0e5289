package org.deepsam.solver.algebra;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A matrix that stores only its entries that are not zero, row by row and in the order of their
 * columns.
 */
public final class Sparse implements LinearMap {
  /** Hears each stored entry. */
  public interface Visitor {
    void visit(int row, int column, double value);
  }

  private final int columns;
  private final int[] starts;
  private final int[] places;
  private final double[] values;

  private Sparse(int columns, int[] starts, int[] places, double[] values) {
    this.columns = columns;
    this.starts = starts;
    this.places = places;
    this.values = values;
  }

  /** Builds a matrix row after row, each as a sum of multiples of other matrices' rows. */
  public static final class Builder {
    private final int columns;
    private final int[] starts;
    private int[] places;
    private double[] values;
    private int row;
    private int end;
    private boolean sorted = true;

    public Builder(int rows, int columns, int expected) {
      this.columns = columns;
      starts = new int[rows + 1];
      places = new int[Math.max(16, expected)];
      values = new double[places.length];
    }

    public void add(int column, double value) {
      if (end == places.length) {
        places = Arrays.copyOf(places, 2 * end);
        values = Arrays.copyOf(values, 2 * end);
      }
      sorted &= end == starts[row] || places[end - 1] < column;
      places[end] = column;
      values[end++] = value;
    }

    /** A factor of zero adds nothing, even to a row that is not a number. */
    public void add(double factor, Sparse other, int itsRow) {
      for (int e = other.starts[itsRow]; factor != 0 && e < other.starts[itsRow + 1]; e++) {
        add(other.places[e], factor * other.values[e]);
      }
    }

    public void endRow() {
      if (!sorted) {
        end = end - starts[row] > SHORT_ROW ? mergeLong() : mergeShort();
      }
      sorted = true;
      starts[++row] = end;
    }

    /** By insertion, in place. */
    private int mergeShort() {
      int kept = starts[row];
      for (int e = kept; e < end; e++) {
        int column = places[e];
        double value = values[e];
        int at = kept;
        while (at > starts[row] && places[at - 1] > column) {
          at--;
        }
        if (at > starts[row] && places[at - 1] == column) {
          values[at - 1] += value;
          continue;
        }
        for (int later = kept++; later > at; later--) {
          places[later] = places[later - 1];
          values[later] = values[later - 1];
        }
        places[at] = column;
        values[at] = value;
      }
      return kept;
    }

    private int mergeLong() {
      int from = starts[row];
      double[] given = Arrays.copyOfRange(values, from, end);
      long[] keys = new long[given.length];
      Arrays.setAll(keys, e -> (long) places[from + e] << 32 | e);
      Arrays.sort(keys);
      int kept = from;
      for (long key : keys) {
        if (kept == from || places[kept - 1] != (int) (key >> 32)) {
          places[kept] = (int) (key >> 32);
          values[kept++] = 0;
        }
        values[kept - 1] += given[(int) key];
      }
      return kept;
    }

    public Sparse build() {
      return new Sparse(columns, starts, places, values);
    }
  }

  private static final int SHORT_ROW = 64;

  public int rows() {
    return starts.length - 1;
  }

  @Override
  public int columns() {
    return columns;
  }

  /** How many entries are stored. */
  public int count() {
    return starts[rows()];
  }

  public int[] columnsOf(int row) {
    return Arrays.copyOfRange(places, starts[row], starts[row + 1]);
  }

  public void forEach(Visitor visitor) {
    for (int row = 0; row < rows(); row++) {
      for (int e = starts[row]; e < starts[row + 1]; e++) {
        visitor.visit(row, places[e], values[e]);
      }
    }
  }

  public Sparse select(int[] rows, int[] kept) {
    int[] position = new int[columns];
    Arrays.fill(position, -1);
    IntStream.range(0, kept.length).forEach(k -> position[kept[k]] = k);
    Builder block = new Builder(rows.length, kept.length, rows.length);
    for (int row : rows) {
      for (int e = starts[row]; e < starts[row + 1]; e++) {
        if (position[places[e]] >= 0) {
          block.add(position[places[e]], values[e]);
        }
      }
      block.endRow();
    }
    return block.build();
  }

  public Sparse selectRows(int[] rows) {
    Builder result =
        new Builder(
            rows.length,
            columns,
            Arrays.stream(rows).map(row -> starts[row + 1] - starts[row]).sum());
    for (int row : rows) {
      result.add(1, this, row);
      result.endRow();
    }
    return result.build();
  }

  /** Adds each row into the row that the index gives it. */
  public Sparse sumRows(int[] index, int rows) {
    Builder sources = new Builder(index.length, rows, index.length);
    for (int row : index) {
      sources.add(row, 1);
      sources.endRow();
    }
    Sparse terms = sources.build().transpose();
    Builder result = new Builder(rows, columns, count());
    double[] sums = new double[columns];
    BitSet used = new BitSet(columns);
    for (int row = 0; row < rows; row++) {
      boolean isLong = terms.starts[row + 1] - terms.starts[row] > SHORT_ROW;
      for (int term = terms.starts[row]; term < terms.starts[row + 1]; term++) {
        int source = terms.places[term];
        result.add(isLong ? 0 : 1, this, source);
        for (int e = starts[source]; isLong && e < starts[source + 1]; e++) {
          sums[places[e]] += values[e];
          used.set(places[e]);
        }
      }
      for (int column = used.nextSetBit(0); column >= 0; column = used.nextSetBit(column + 1)) {
        result.add(column, sums[column]);
        sums[column] = 0;
      }
      used.clear();
      result.endRow();
    }
    return result.build();
  }

  /**
   * diag(own)·this + diag(others)·other. A factor of zero leaves its row out, even if that is not a
   * number.
   */
  public Sparse mix(double[] own, Sparse other, double[] others) {
    int most = count() + other.count();
    Sparse sum = new Sparse(columns, new int[starts.length], new int[most], new double[most]);
    int end = 0;
    for (int row = 0; row < own.length && most > 0; row++) {
      int i = own[row] == 0 ? starts[row + 1] : starts[row];
      int j = others[row] == 0 ? other.starts[row + 1] : other.starts[row];
      for (; i < starts[row + 1] || j < other.starts[row + 1]; end++) {
        int left = i < starts[row + 1] ? places[i] : columns;
        int right = j < other.starts[row + 1] ? other.places[j] : columns;
        sum.places[end] = Math.min(left, right);
        sum.values[end] =
            (left <= right ? own[row] * values[i++] : 0)
                + (right <= left ? others[row] * other.values[j++] : 0);
      }
      sum.starts[row + 1] = end;
    }
    return sum;
  }

  public Sparse transpose() {
    int[] begins = new int[columns + 1];
    forEach((row, column, value) -> begins[column + 1]++);
    for (int column = 0; column < columns; column++) {
      begins[column + 1] += begins[column];
    }
    int[] next = begins.clone();
    Sparse result = new Sparse(rows(), begins, new int[count()], new double[count()]);
    forEach(
        (row, column, value) -> {
          result.places[next[column]] = row;
          result.values[next[column]++] = value;
        });
    return result;
  }

  @Override
  public Dense times(Dense block) {
    int width = block.columns();
    double[] right = block.entries();
    double[] product = new double[rows() * width];
    forEach(
        (row, column, value) -> {
          for (int k = 0; k < width; k++) {
            product[row * width + k] += value * right[column * width + k];
          }
        });
    return Dense.of(rows(), width, product);
  }

  @Override
  public Dense toDense() {
    double[] entries = new double[rows() * columns];
    forEach((row, column, value) -> entries[row * columns + column] = value);
    return Dense.of(rows(), columns, entries);
  }

  @Override
  public Dense transposeTimes(Dense block) {
    return transpose().times(block);
  }

  public Sparse plusDiagonal(double[] entries) {
    Builder sum = new Builder(rows(), columns, count() + rows());
    for (int row = 0; row < rows(); row++) {
      sum.add(1, this, row);
      sum.add(row, entries[row]);
      sum.endRow();
    }
    return sum.build();
  }
}
