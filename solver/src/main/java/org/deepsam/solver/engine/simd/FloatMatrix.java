package org.deepsam.solver.engine.simd;

import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.deepsam.solver.engine.Matrix;

/** One array, with each row padded to whole tiles. The padding is never read as data. */
final class FloatMatrix implements Matrix {
  final int[] rowStarts;
  private final float[] data;
  private final int[] columnOffsets;
  private final Kernels kernels;
  private final Map<FloatMatrix, Map<FloatMatrix, ProductLayout[]>> layouts = new HashMap<>();
  private final Map<List<IntBuffer>, PackedRows> packings = new ConcurrentHashMap<>();
  private long version;

  FloatMatrix(Kernels kernels, int rows, int columns) {
    this.kernels = kernels;
    int stride = ProductLayout.roundedUp(columns, kernels.tile());
    data = new float[Workspace.LEAD + rows * stride];
    rowStarts = ProductLayout.offsets(Workspace.LEAD, stride, rows);
    columnOffsets = ProductLayout.offsets(0, 1, columns);
  }

  float[] forReading() {
    return data;
  }

  /** Every change goes through here, so that a product knows when its packed copy is stale. */
  float[] forWriting() {
    version++;
    return data;
  }

  /** One copy serves every program that takes these entries in this order. */
  PackedRows packed(int[] rows, int[] terms) {
    return packings.computeIfAbsent(
        List.of(IntBuffer.wrap(rows), IntBuffer.wrap(terms)), key -> new PackedRows(rows, terms));
  }

  long version() {
    return version;
  }

  @Override
  public int rows() {
    return rowStarts.length;
  }

  @Override
  public int columns() {
    return columnOffsets.length;
  }

  @Override
  public void write(double[] entries) {
    float[] out = forWriting();
    int columns = columns();
    for (int row = 0; row < rowStarts.length; row++) {
      int start = rowStarts[row];
      for (int column = 0; column < columns; column++) {
        out[start + column] = (float) entries[row * columns + column];
      }
    }
  }

  @Override
  public void read(double[] entries) {
    int columns = columns();
    for (int row = 0; row < rowStarts.length; row++) {
      int start = rowStarts[row];
      for (int column = 0; column < columns; column++) {
        entries[row * columns + column] = data[start + column];
      }
    }
  }

  @Override
  public void readRows(double[][] into) {
    for (int row = 0; row < rowStarts.length; row++) {
      double[] entries = into[row];
      int start = rowStarts[row];
      for (int column = 0; column < entries.length; column++) {
        entries[column] = data[start + column];
      }
    }
  }

  @Override
  public void blend(double keep, double scale, Matrix other) {
    float[] in = ((FloatMatrix) other).data;
    if (keep == 0) {
      scale(forWriting(), (float) scale, in);
    } else {
      blend(forWriting(), (float) keep, (float) scale, in);
    }
  }

  @Override
  public void blend(double keep, double scale, Matrix other, double nextScale, Matrix next) {
    float[] x = ((FloatMatrix) other).data;
    float[] y = ((FloatMatrix) next).data;
    if (keep == 0) {
      combine(forWriting(), (float) scale, x, (float) nextScale, y);
    } else {
      blend(forWriting(), (float) keep, (float) scale, x, (float) nextScale, y);
    }
  }

  @Override
  public void set(Matrix other) {
    System.arraycopy(((FloatMatrix) other).data, 0, forWriting(), 0, data.length);
  }

  private static void combine(float[] out, float a, float[] x, float b, float[] y) {
    for (int i = 0; i < out.length; i++) {
      out[i] = a * x[i] + b * y[i];
    }
  }

  private static void blend(float[] out, float keep, float a, float[] x, float b, float[] y) {
    for (int i = 0; i < out.length; i++) {
      out[i] = keep * out[i] + a * x[i] + b * y[i];
    }
  }

  private static void blend(float[] out, float keep, float scale, float[] in) {
    for (int i = 0; i < out.length; i++) {
      out[i] = keep * out[i] + scale * in[i];
    }
  }

  private static void scale(float[] out, float scale, float[] in) {
    for (int i = 0; i < out.length; i++) {
      out[i] = scale * in[i];
    }
  }

  @Override
  public void setProduct(Matrix left, boolean transposeLeft, Matrix right) {
    FloatMatrix a = (FloatMatrix) left;
    FloatMatrix b = (FloatMatrix) right;
    ProductLayout[] known =
        layouts
            .computeIfAbsent(a, key -> new HashMap<>())
            .computeIfAbsent(b, key -> new ProductLayout[2]);
    int slot = transposeLeft ? 1 : 0;
    if (known[slot] == null) {
      known[slot] =
          transposeLeft
              ? new ProductLayout(
                  kernels, a.packed(a.columnOffsets, a.rowStarts), b.rowStarts, rowStarts)
              : new ProductLayout(
                  kernels, a.packed(a.rowStarts, a.columnOffsets), b.rowStarts, rowStarts);
    }
    known[slot].left.packIfChanged(a);
    known[slot].multiply(b.data, forWriting(), columns());
  }

  @Override
  public void setTransposed(Matrix other) {
    FloatMatrix source = (FloatMatrix) other;
    gatherTransposed(source.data, source.rowStarts, rows());
  }

  /** Column c of this matrix becomes the {@code length} floats from {@code starts[c]}. */
  void gatherTransposed(float[] source, int[] starts, int length) {
    float[] out = forWriting();
    for (int row = 0; row < length; row++) {
      int start = rowStarts[row];
      for (int column = 0; column < starts.length; column++) {
        out[start + column] = source[starts[column] + row];
      }
    }
  }

  @Override
  public void blendSquare(double keep, double scale, Matrix other) {
    float[] out = forWriting();
    float[] in = ((FloatMatrix) other).data;
    float kept = (float) keep;
    float scaled = (float) scale;
    for (int i = 0; i < out.length; i++) {
      out[i] = kept * out[i] + scaled * in[i] * in[i];
    }
  }

  @Override
  public void setNormalised(Matrix mean, Matrix square, double epsilon) {
    float[] out = forWriting();
    float[] means = ((FloatMatrix) mean).data;
    float[] squares = ((FloatMatrix) square).data;
    float floor = (float) epsilon;
    for (int i = 0; i < out.length; i++) {
      out[i] = means[i] / ((float) Math.sqrt(squares[i]) + floor);
    }
  }
}
