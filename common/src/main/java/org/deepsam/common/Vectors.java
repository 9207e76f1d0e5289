package org.deepsam.common;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Small operations on plain arrays. */
public final class Vectors {
  private Vectors() {}

  public static double[] tabulate(int length, IntToDoubleFunction entry) {
    double[] vector = new double[length];
    Arrays.setAll(vector, entry);
    return vector;
  }

  public static double[] oneHot(int length, int position) {
    return tabulate(length, i -> i == position ? 1 : 0);
  }

  public static double[] concat(double[]... parts) {
    double[] joined = new double[Arrays.stream(parts).mapToInt(part -> part.length).sum()];
    int at = 0;
    for (double[] part : parts) {
      System.arraycopy(part, 0, joined, at, part.length);
      at += part.length;
    }
    return joined;
  }

  public static double[] minus(double[] x, double[] y) {
    double[] difference = x.clone();
    addScaled(difference, -1, y);
    return difference;
  }

  public static double[] plus(double[] x, double[] y) {
    return tabulate(x.length, i -> x[i] + y[i]);
  }

  public static double[] select(double[] x, int[] positions) {
    return tabulate(positions.length, i -> x[positions[i]]);
  }

  /** sum[positions] += scale·term. */
  public static void addAt(double[] sum, int[] positions, double scale, double[] term) {
    for (int i = 0; i < positions.length; i++) {
      sum[positions[i]] += scale * term[i];
    }
  }

  /** sum += scale·term. */
  public static void addScaled(double[] sum, double scale, double[] term) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += scale * term[i];
    }
  }

  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  public static double meanSquare(double[] x) {
    return dot(x, x) / x.length;
  }

  /** NaN if any entry is. */
  public static double maxAbs(double[] x) {
    double max = 0;
    for (double entry : x) {
      max = Math.max(max, Math.abs(entry));
    }
    return max;
  }

  public static void scale(double[] x, double factor) {
    for (int i = 0; i < x.length; i++) {
      x[i] *= factor;
    }
  }

  /**
   * What an absolute tolerance must be multiplied by to suit numbers like these: one, unless they
   * are in very large or very small units.
   */
  public static double unit(double[] x) {
    double size = maxAbs(x);
    if (size == 0 || !Double.isFinite(size)) {
      return 1;
    }
    return size > 100 ? size / 100 : Math.max(1e-3, Math.min(1, 100 * size));
  }
}
