package org.deepsam.solver.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Numbers held by an engine, perhaps on a device. A batch of vectors has a row for each entry and a
 * column for each lane. Operands come from the same engine and are distinct from the receiver.
 */
public interface Matrix {
  int rows();

  int columns();

  /** Copies in from a row-major array. */
  void write(double[] entries);

  /** Copies out to a row-major array. */
  void read(double[] entries);

  /** this = keep·this + scale·other. With keep = 0 the old contents are ignored, even NaN. */
  void blend(double keep, double scale, Matrix other);

  /** this = left·right, or leftᵀ·right. */
  void setProduct(Matrix left, boolean transposeLeft, Matrix right);

  void setTransposed(Matrix other);

  /** this = keep·this + scale·other², entry by entry. */
  void blendSquare(double keep, double scale, Matrix other);

  /** this = mean / (√square + epsilon), entry by entry. */
  void setNormalised(Matrix mean, Matrix square, double epsilon);

  default double[] toArray() {
    double[] entries = new double[rows() * columns()];
    read(entries);
    return entries;
  }

  /** Fills each array from the start of its row. */
  default void readRows(double[][] into) {
    double[] entries = toArray();
    for (int row = 0; row < into.length; row++) {
      System.arraycopy(entries, row * columns(), into[row], 0, into[row].length);
    }
  }

  default void set(Matrix other) {
    blend(0, 1, other);
  }

  /** As two calls of {@link #blend}, the second of which keeps all. */
  default void blend(double keep, double scale, Matrix other, double nextScale, Matrix next) {
    blend(keep, scale, other);
    blend(1, nextScale, next);
  }

  /** Fills each column from one vector. Columns past the last vector repeat it. */
  default void writeLanes(List<double[]> vectors) {
    int lanes = columns();
    int rows = rows();
    double[] entries = new double[rows * lanes];
    double[][] byLane = new double[lanes][];
    Arrays.setAll(byLane, lane -> vectors.get(Math.min(lane, vectors.size() - 1)));
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < lanes; lane++) {
        entries[row * lanes + lane] = byLane[lane][row];
      }
    }
    write(entries);
  }

  /** The first {@code count} columns, each as a vector. */
  default List<double[]> readLanes(int count) {
    double[] entries = toArray();
    int lanes = columns();
    List<double[]> vectors = new ArrayList<>();
    for (int lane = 0; lane < count; lane++) {
      double[] vector = new double[rows()];
      for (int row = 0; row < vector.length; row++) {
        vector[row] = entries[row * lanes + lane];
      }
      vectors.add(vector);
    }
    return vectors;
  }
}
