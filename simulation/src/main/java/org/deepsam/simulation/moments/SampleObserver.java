package org.deepsam.simulation.moments;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;

/**
 * Takes time averages over one sample of data, with each period's influence on them. A period in a
 * gap is NaN: it has no influence, and keeps its place in time.
 */
final class SampleObserver implements Observer {
  private final Sampling sampling;

  SampleObserver(Sampling sampling) {
    this.sampling = sampling;
  }

  /** The sample as the only lane. */
  static double[][] asLane(double[] sample) {
    return Arrays.stream(sample).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
  }

  static double[] sample(double[][] lane) {
    return Vectors.tabulate(lane.length, t -> lane[t][0]);
  }

  @Override
  public double[][] observe(double[][] given) {
    return given;
  }

  @Override
  public double[][] logs(double[][] observed) {
    return asLane(Arrays.stream(sample(observed)).map(Math::log).toArray());
  }

  @Override
  public double[][] previous(double[][] observed) {
    return asLane(Vectors.tabulate(observed.length, t -> t == 0 ? Double.NaN : observed[t - 1][0]));
  }

  @Override
  public Average skewness(Cycle cycle) {
    double[] x = sample(cycle.values());
    Average mean = mean(x);
    Average second = covariance(x, x);
    Average cubes =
        mean(Arrays.stream(x).map(value -> Math.pow(value - mean.values()[0], 3)).toArray());
    // Unlike the variance, the third moment moves with the error of the mean.
    double[] influence =
        Vectors.tabulate(
            x.length, t -> cubes.influence()[t] - 3 * second.values()[0] * mean.influence()[t]);
    return new Average(cubes.values(), influence, cubes.observations()).overPower(second, 1.5);
  }

  @Override
  public Average mean(double[][] observed) {
    return mean(sample(observed));
  }

  private static Average mean(double[] x) {
    int count = (int) Arrays.stream(x).filter(Double::isFinite).count();
    double mean = Arrays.stream(x).filter(Double::isFinite).sum() / count;
    return new Average(
        new double[] {mean},
        Arrays.stream(x)
            .map(value -> Double.isFinite(value) ? (value - mean) / count : 0)
            .toArray(),
        count);
  }

  /** The variance has n − 1 below the line. */
  @Override
  public Cycle cycle(double[][] observed, Average mean, boolean withoutUnits) {
    double[] cycle = filter(sample(observed));
    Average variance = covariance(cycle, cycle);
    return new Cycle(
        asLane(cycle), variance.times(variance.observations() / (variance.observations() - 1.0)));
  }

  private double[] filter(double[] x) {
    DoubleSummaryStatistics seen = Arrays.stream(x).filter(Double::isFinite).summaryStatistics();
    if (seen.getMin() == seen.getMax()) {
      // Exact zeros, where subtracting a mean or a trend would leave rounding that looks like data.
      return Arrays.stream(x).map(value -> value - seen.getMin()).toArray();
    }
    if (sampling.hamilton()) {
      return new HamiltonFilter(sampling).cycle(x);
    }
    if (sampling.smoothing() == 0 || seen.getCount() < 3) {
      return x;
    }
    boolean[] observed = new boolean[x.length];
    IntStream.range(0, x.length).forEach(t -> observed[t] = Double.isFinite(x[t]));
    return sample(new HpFilter(observed, sampling.smoothing()).cycle(asLane(x)));
  }

  /** Over the periods in which both are observed. */
  @Override
  public Cycle.Covariances covariances(Cycle x, Cycle y, double lagYears) {
    int lag = sampling.periods(lagYears);
    double[] now = sample(y.values());
    double[] before =
        Vectors.tabulate(now.length, t -> t >= lag ? x.values()[t - lag][0] : Double.NaN);
    double[] a =
        Vectors.tabulate(now.length, t -> Double.isFinite(before[t]) ? now[t] : Double.NaN);
    double[] b =
        Vectors.tabulate(now.length, t -> Double.isFinite(now[t]) ? before[t] : Double.NaN);
    Average both = covariance(a, b);
    return new Cycle.Covariances(
        both,
        covariance(b, b),
        covariance(a, a),
        both.observations() / (both.observations() - 1.0));
  }

  private static Average covariance(double[] x, double[] y) {
    double meanX = mean(x).values()[0];
    double meanY = mean(y).values()[0];
    return mean(Vectors.tabulate(x.length, t -> (x[t] - meanX) * (y[t] - meanY)));
  }
}
