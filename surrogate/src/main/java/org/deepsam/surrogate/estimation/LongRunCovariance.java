package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;

/** The covariance of moments of persistent data, from each period's influence on them. */
public final class LongRunCovariance {
  /** Below this autocorrelation, the second lag is too weak an instrument to be of use. */
  private static final double WEAK_PERSISTENCE = 0.2;

  private LongRunCovariance() {}

  /** With Bartlett weights (Newey and West, 1987). */
  public static double[][] neweyWest(List<double[]> influences, int lags) {
    int n = influences.size();
    double[][] covariance = new double[n][n];
    for (int a = 0; a < n; a++) {
      for (int b = 0; b <= a; b++) {
        double[] x = influences.get(a);
        double[] y = influences.get(b);
        double sum = Vectors.dot(x, y);
        for (int lag = 1; lag <= lags; lag++) {
          double both = 0;
          for (int t = lag; t < x.length; t++) {
            both += x[t] * y[t - lag] + x[t - lag] * y[t];
          }
          sum += (1 - lag / (lags + 1.0)) * both;
        }
        covariance[a][b] = sum;
        covariance[b][a] = sum;
      }
    }
    return covariance;
  }

  /**
   * Newey-West on the residuals of an AR(1) for each moment, scaled back by 1/(1 − ρ). A mean
   * varies no more than one observation does, so no variance may exceed n·Σx². A moment past that
   * bound has its row and column scaled down, which keeps every correlation, and so keeps the
   * matrix positive semi-definite.
   *
   * @param observations n, for each moment
   */
  public static double[][] prewhitened(List<double[]> influences, int[] observations, int lags) {
    double[][] covariance =
        neweyWest(influences.stream().map(LongRunCovariance::recolouredResiduals).toList(), lags);
    double[] scale =
        Vectors.tabulate(
            covariance.length,
            m -> {
              double bound = observations[m] * Vectors.dot(influences.get(m), influences.get(m));
              return covariance[m][m] > bound ? Math.sqrt(bound / covariance[m][m]) : 1;
            });
    return IntStream.range(0, scale.length)
        .mapToObj(a -> Vectors.tabulate(scale.length, b -> scale[a] * scale[b] * covariance[a][b]))
        .toArray(double[][]::new);
  }

  /** The number of periods that have an influence. */
  static int observed(double[] x) {
    return (int) Arrays.stream(x).filter(value -> value != 0).count();
  }

  /** A period in a gap has no influence, and the one after it has no residual. */
  private static double[] recolouredResiduals(double[] x) {
    long observed = observed(x);
    IntPredicate follows = t -> t > 0 && x[t] != 0 && x[t - 1] != 0;
    long pairs = IntStream.range(0, x.length).filter(follows).count();
    if (2 * pairs < observed || pairs < 2) {
      return x;
    }
    double rho = persistence(x, observed);
    double factor = Math.sqrt((double) observed / pairs) / (1 - rho);
    return Vectors.tabulate(x.length, t -> follows.test(t) ? factor * (x[t] - rho * x[t - 1]) : 0);
  }

  /**
   * The second lag is the instrument, so that measurement noise does not hide persistence.
   * Kendall's (1 + 3ρ)/T corrects for the short sample.
   */
  private static double persistence(double[] x, long observed) {
    double first = 0;
    double second = 0;
    for (int t = 2; t < x.length; t++) {
      first += x[t] == 0 ? 0 : x[t - 1] * x[t - 2];
      second += x[t - 1] == 0 ? 0 : x[t] * x[t - 2];
    }
    double autocorrelation = first / Vectors.dot(x, x);
    double rho = Math.max(0, autocorrelation < WEAK_PERSISTENCE ? autocorrelation : second / first);
    return Math.min(rho + (1 + 3 * rho) / observed, 1 - 1.0 / observed);
  }
}
