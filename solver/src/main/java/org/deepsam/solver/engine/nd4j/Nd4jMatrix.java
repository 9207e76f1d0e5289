package org.deepsam.solver.engine.nd4j;

import java.util.Arrays;
import org.deepsam.solver.engine.Matrix;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.transforms.floating.Sqrt;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A row-major array on the backend's device. Only {@link #read} and {@link #write} cross to the
 * host.
 */
final class Nd4jMatrix implements Matrix {
  private final int rows;
  private final INDArray array;
  private @Nullable INDArray scratch;

  Nd4jMatrix(int rows, int columns) {
    this.rows = rows;
    array = zeros(rows, columns);
  }

  /** ND4J has no matrix without rows, so an empty one keeps a row that nothing reads. */
  static INDArray zeros(int rows, int columns) {
    return Nd4j.zeros(DataType.FLOAT, Math.max(1, rows), columns);
  }

  static INDArray arrayOf(Matrix matrix) {
    return ((Nd4jMatrix) matrix).array;
  }

  /** out = left·right. BLAS writes column-major, so this asks it for outᵀ = rightᵀ·leftᵀ. */
  static Runnable product(INDArray out, INDArray left, INDArray right) {
    INDArray outT = out.transpose();
    INDArray leftT = left.transpose();
    INDArray rightT = right.transpose();
    if (out.rows() == 1 || out.columns() == 1 || left.columns() == 1) {
      // A single row or column has no order of its own, which confuses the direct call.
      return () -> out.assign(left.mmul(right));
    }
    return () -> Nd4j.gemm(rightT, leftT, outT, false, false, 1, 0);
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return array.columns();
  }

  @Override
  public void write(double[] entries) {
    if (rows > 0) {
      array.assign(Nd4j.create(ArrayUtil.toFloats(entries), array.shape(), 'c'));
    }
  }

  @Override
  public void read(double[] entries) {
    float[] host = array.data().asFloat();
    Arrays.setAll(entries, e -> host[e]);
  }

  @Override
  public void blend(double keep, double scale, Matrix other) {
    if (keep == 0) {
      arrayOf(other).muli(scale, array);
    } else {
      (keep == 1 ? array : array.muli(keep))
          .addi(scale == 1 ? arrayOf(other) : arrayOf(other).muli(scale, scratch()));
    }
  }

  @Override
  public void setProduct(Matrix left, boolean transposeLeft, Matrix right) {
    product(array, transposeLeft ? arrayOf(left).transpose() : arrayOf(left), arrayOf(right)).run();
  }

  @Override
  public void setTransposed(Matrix other) {
    array.assign(arrayOf(other).transpose());
  }

  @Override
  public void blendSquare(double keep, double scale, Matrix other) {
    array.muli(keep).addi(arrayOf(other).muli(arrayOf(other), scratch()).muli(scale));
  }

  @Override
  public void setNormalised(Matrix mean, Matrix square, double epsilon) {
    Nd4j.getExecutioner().exec(new Sqrt(arrayOf(square), scratch()));
    arrayOf(mean).divi(scratch().addi(epsilon), array);
  }

  private INDArray scratch() {
    if (scratch == null) {
      scratch = zeros(rows, columns());
    }
    return scratch;
  }
}
