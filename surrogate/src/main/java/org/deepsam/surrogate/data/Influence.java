package org.deepsam.surrogate.data;

import java.util.Arrays;
import org.deepsam.solver.Vectors;

/**
 * A statistic, and each period's share in its sampling error: the error is about the sum of the
 * shares. A period in a gap has none, and keeps its place in time.
 */
record Influence(double value, double[] shares, int observations) {
  static Influence mean(double[] x) {
    int count = (int) Arrays.stream(x).filter(Double::isFinite).count();
    double mean = Arrays.stream(x).filter(Double::isFinite).sum() / count;
    return new Influence(
        mean,
        Arrays.stream(x)
            .map(value -> Double.isFinite(value) ? (value - mean) / count : 0)
            .toArray(),
        count);
  }

  /** With n − 1 below the line. */
  static Influence sd(double[] x) {
    Influence variance = covariance(x, x);
    double correction = variance.observations / (variance.observations - 1.0);
    double sd = Math.sqrt(correction * variance.value);
    return new Influence(
        sd,
        Arrays.stream(variance.shares).map(share -> correction * share / (2 * sd)).toArray(),
        variance.observations);
  }

  /** Over the periods in which both are observed. */
  static Influence correlation(double[] x, double[] y) {
    double[] a = Vectors.tabulate(x.length, t -> Double.isFinite(y[t]) ? x[t] : Double.NaN);
    double[] b = Vectors.tabulate(x.length, t -> Double.isFinite(x[t]) ? y[t] : Double.NaN);
    Influence ab = covariance(a, b);
    Influence aa = covariance(a, a);
    Influence bb = covariance(b, b);
    double scale = Math.sqrt(aa.value * bb.value);
    double r = ab.value / scale;
    return new Influence(
        r,
        Vectors.tabulate(
            x.length,
            t ->
                ab.shares[t] / scale - r / 2 * (aa.shares[t] / aa.value + bb.shares[t] / bb.value)),
        ab.observations);
  }

  private static Influence covariance(double[] x, double[] y) {
    double meanX = mean(x).value;
    double meanY = mean(y).value;
    return mean(Vectors.tabulate(x.length, t -> (x[t] - meanX) * (y[t] - meanY)));
  }

  Influence over(Influence below) {
    double ratio = value / below.value;
    return new Influence(
        ratio,
        Vectors.tabulate(shares.length, t -> (shares[t] - ratio * below.shares[t]) / below.value),
        Math.min(observations, below.observations));
  }

  /** The long-run covariance of two statistics, with Bartlett weights (Newey and West, 1987). */
  double covarianceWith(Influence other, int lags) {
    double sum = Vectors.dot(shares, other.shares);
    for (int lag = 1; lag <= lags; lag++) {
      double both = 0;
      for (int t = lag; t < shares.length; t++) {
        both += shares[t] * other.shares[t - lag] + shares[t - lag] * other.shares[t];
      }
      sum += (1 - lag / (lags + 1.0)) * both;
    }
    return sum;
  }
}
