package org.deepsam.simulation.moments;

import org.deepsam.common.Vectors;

/**
 * The Hodrick-Prescott filter: the trend solves (W + λDᵀD) τ = W x, with D the second difference
 * and W zero in a gap. The five-band matrix is factorised once and applied to many lanes.
 */
public final class HpFilter {
  private final boolean[] observed;
  private final double[] pivot;
  private final double[] first;
  private final double[] second;

  /** At least three periods, two of them observed. */
  public HpFilter(boolean[] observed, double smoothing) {
    this.observed = observed;
    int n = observed.length;
    pivot = Vectors.tabulate(n, t -> observed[t] ? 1 : 0);
    first = new double[n];
    second = new double[n];
    for (int t = 0; t + 2 < n; t++) {
      pivot[t] += smoothing;
      pivot[t + 1] += 4 * smoothing;
      pivot[t + 2] += smoothing;
      first[t] -= 2 * smoothing;
      first[t + 1] -= 2 * smoothing;
      second[t] += smoothing;
    }
    // LDLᵀ in place: first[t] and second[t] become the entries below the diagonal in column t.
    for (int t = 0; t + 1 < n; t++) {
      first[t] /= pivot[t];
      second[t] /= pivot[t];
      pivot[t + 1] -= first[t] * first[t] * pivot[t];
      if (t + 2 < n) {
        first[t + 1] -= first[t] * second[t] * pivot[t];
        pivot[t + 2] -= second[t] * second[t] * pivot[t];
      }
    }
  }

  /** x − τ, by period and lane. A gap stays NaN. */
  public double[][] cycle(double[][] x) {
    int n = x.length;
    double[][] trend = new double[n][];
    for (int t = 0; t < n; t++) {
      trend[t] = observed[t] ? x[t].clone() : new double[x[t].length];
      for (int back = 1; back <= Math.min(2, t); back++) {
        Vectors.addScaled(trend[t], -(back == 1 ? first : second)[t - back], trend[t - back]);
      }
    }
    for (int t = n - 1; t >= 0; t--) {
      Vectors.scale(trend[t], 1 / pivot[t]);
      for (int ahead = 1; ahead <= Math.min(2, n - 1 - t); ahead++) {
        Vectors.addScaled(trend[t], -(ahead == 1 ? first : second)[t], trend[t + ahead]);
      }
    }
    for (int t = 0; t < n; t++) {
      Vectors.scale(trend[t], -1);
      Vectors.addScaled(trend[t], 1, x[t]);
    }
    return trend;
  }
}
