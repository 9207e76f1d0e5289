package org.deepsam.simulation.moments;

import java.util.Arrays;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Elementwise;

/** Takes time averages over a simulated path, which has no gaps and repeats without end. */
abstract class PathObserver implements Observer {
  /** Within this factor of a known logarithm, the series leaves out less than 1e-15. */
  private static final double NEAR = 11.0 / 9;

  private final double rounding;

  /** A series that varies by less than the share {@code rounding} of its level is constant. */
  PathObserver(double rounding) {
    this.rounding = rounding;
  }

  /** Takes a series with mean zero, and removes its trend if this observer filters. */
  abstract double[][] filter(double[][] centred);

  /** The mean of x(t)·y(t + lag). */
  abstract double[] meanProduct(double[][] x, double[][] y, double lagYears);

  @Override
  public final Cycle cycle(double[][] observed, Average mean, boolean withoutUnits) {
    double[] level = mean.values();
    double[][] cycle =
        filter(
            Arrays.stream(observed).map(row -> Vectors.minus(row, level)).toArray(double[][]::new));
    double[] variance = meanProduct(cycle, cycle, 0);
    for (int lane = 0; lane < level.length; lane++) {
      double noise = rounding * (withoutUnits ? 1 : Math.abs(level[lane]));
      boolean constant =
          Math.sqrt(variance[lane]) <= noise
              || (Double.isInfinite(rounding) && Double.isFinite(level[lane]));
      variance[lane] = constant ? 0 : variance[lane];
    }
    return new Cycle(cycle, Average.ofLanes(variance));
  }

  @Override
  public final Cycle.Covariances covariances(Cycle x, Cycle y, double lagYears) {
    return new Cycle.Covariances(
        Average.ofLanes(meanProduct(x.values(), y.values(), lagYears)),
        x.variance(),
        y.variance(),
        1);
  }

  @Override
  public final Average skewness(Cycle x) {
    double[][] squares =
        Arrays.stream(x.values())
            .map(row -> Arrays.stream(row).map(value -> value * value).toArray())
            .toArray(double[][]::new);
    return Average.ofLanes(meanProduct(squares, x.values(), 0)).overPower(x.variance(), 1.5);
  }

  @Override
  public final double[][] previous(double[][] observed) {
    double[][] previous = new double[observed.length][];
    Arrays.setAll(previous, t -> observed[Math.floorMod(t - 1, observed.length)]);
    return previous;
  }

  /**
   * A series stays near its first value, so most of its logs follow from that one's by a short
   * series.
   */
  @Override
  public final double[][] logs(double[][] values) {
    double[] first = values[0];
    double[] logOfFirst = Arrays.stream(first).map(Elementwise.LOG::apply).toArray();
    double[][] logs = new double[values.length][first.length];
    for (int t = 0; t < values.length; t++) {
      logsNear(logs[t], values[t], first, logOfFirst);
      for (int lane = 0; lane < first.length; lane++) {
        if (!(values[t][lane] > first[lane] / NEAR && values[t][lane] < first[lane] * NEAR)) {
          logs[t][lane] = Elementwise.LOG.apply(values[t][lane]);
        }
      }
    }
    return logs;
  }

  /** log(x/x₀) = 2 atanh s, in a loop without branches, which the JIT vectorises. */
  private static void logsNear(
      double[] logs, double[] values, double[] first, double[] logOfFirst) {
    for (int lane = 0; lane < logs.length; lane++) {
      double s = (values[lane] - first[lane]) / (values[lane] + first[lane]);
      double y = s * s;
      logs[lane] =
          logOfFirst[lane]
              + s
                  * (2
                      + y
                          * (2.0 / 3
                              + y
                                  * (2.0 / 5
                                      + y
                                          * (2.0 / 7
                                              + y * (2.0 / 9 + y * (2.0 / 11 + y * (2.0 / 13)))))));
    }
  }

  static void addProduct(double[] sum, double weight, double[] x, double[] y) {
    for (int lane = 0; lane < sum.length; lane++) {
      sum[lane] += weight * x[lane] * y[lane];
    }
  }
}
