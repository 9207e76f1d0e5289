package org.deepsam.solver.engine.reference;

import java.util.Arrays;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.Matrix;

/** Each row is its own array, because the JIT vectorises only loops that share one index. */
final class DoubleMatrix implements Matrix {
  private final double[][] data;
  private final int columns;

  DoubleMatrix(int rows, int columns) {
    this.data = new double[rows][columns];
    this.columns = columns;
  }

  static double[][] rowsOf(Matrix matrix) {
    return ((DoubleMatrix) matrix).data;
  }

  /** out = left·right, or leftᵀ·right. */
  static void multiply(double[][] out, double[][] left, boolean transposeLeft, double[][] right) {
    for (int row = 0; row < out.length; row++) {
      Arrays.fill(out[row], 0);
      for (int k = 0; k < right.length; k++) {
        Vectors.addScaled(out[row], transposeLeft ? left[k][row] : left[row][k], right[k]);
      }
    }
  }

  static void transpose(double[][] out, double[][] source) {
    for (int row = 0; row < out.length; row++) {
      for (int column = 0; column < source.length; column++) {
        out[row][column] = source[column][row];
      }
    }
  }

  @Override
  public int rows() {
    return data.length;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public void write(double[] entries) {
    for (int row = 0; row < data.length; row++) {
      System.arraycopy(entries, row * columns, data[row], 0, columns);
    }
  }

  @Override
  public void read(double[] entries) {
    for (int row = 0; row < data.length; row++) {
      System.arraycopy(data[row], 0, entries, row * columns, columns);
    }
  }

  @Override
  public void blend(double keep, double scale, Matrix other) {
    for (int row = 0; row < data.length; row++) {
      double[] out = data[row];
      double[] in = rowsOf(other)[row];
      if (keep == 0) {
        Arrays.fill(out, 0);
      }
      for (int i = 0; i < out.length; i++) {
        out[i] = keep * out[i] + scale * in[i];
      }
    }
  }

  @Override
  public void setProduct(Matrix left, boolean transposeLeft, Matrix right) {
    multiply(data, rowsOf(left), transposeLeft, rowsOf(right));
  }

  @Override
  public void setTransposed(Matrix other) {
    transpose(data, rowsOf(other));
  }

  @Override
  public void blendSquare(double keep, double scale, Matrix other) {
    for (int row = 0; row < data.length; row++) {
      double[] out = data[row];
      double[] in = rowsOf(other)[row];
      for (int i = 0; i < out.length; i++) {
        out[i] = keep * out[i] + scale * in[i] * in[i];
      }
    }
  }

  @Override
  public void setNormalised(Matrix mean, Matrix square, double epsilon) {
    for (int row = 0; row < data.length; row++) {
      double[] out = data[row];
      double[] means = rowsOf(mean)[row];
      double[] squares = rowsOf(square)[row];
      for (int i = 0; i < out.length; i++) {
        out[i] = means[i] / (Math.sqrt(squares[i]) + epsilon);
      }
    }
  }
}
