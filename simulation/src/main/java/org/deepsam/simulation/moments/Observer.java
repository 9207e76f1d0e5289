package org.deepsam.simulation.moments;

import java.util.Arrays;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.graph.Elementwise;

/** Takes time averages over a path that repeats. Arrays are by point in time, then by lane. */
interface Observer {
  /** A series at the points that this observer keeps, from its values at the path's nodes. */
  double[][] observe(double[][] atNodes, boolean log);

  double[] mean(double[][] observed);

  /** What is left for the second moments: the series less its mean or its trend. */
  double[][] cycle(double[][] observed, double[] mean);

  /** The mean of x(t)·y(t + lag). */
  double[] meanProduct(double[][] x, double[][] y, double lagYears);

  /**
   * A series stays near its first value, so most of its logs follow from that one's by a short
   * series.
   */
  static double[][] logs(double[][] values) {
    double[] first = values[0];
    double[] logOfFirst = Arrays.stream(first).map(Elementwise.LOG::apply).toArray();
    double[][] logs = new double[values.length][first.length];
    for (int t = 0; t < values.length; t++) {
      for (int lane = 0; lane < first.length; lane++) {
        // log(x/x₀) = 2 atanh s, and the terms left out are below 1e-15.
        double s = (values[t][lane] - first[lane]) / (values[t][lane] + first[lane]);
        double y = s * s;
        logs[t][lane] =
            y < 0.01 && first[lane] > 0
                ? logOfFirst[lane]
                    + s
                        * (2
                            + y
                                * (2.0 / 3
                                    + y
                                        * (2.0 / 5
                                            + y
                                                * (2.0 / 7
                                                    + y
                                                        * (2.0 / 9
                                                            + y * (2.0 / 11 + y * (2.0 / 13)))))))
                : Elementwise.LOG.apply(values[t][lane]);
      }
    }
    return logs;
  }

  static double[][] less(double[][] values, double[] mean) {
    return Arrays.stream(values).map(row -> Vectors.minus(row, mean)).toArray(double[][]::new);
  }

  static void addProduct(double[] sum, double weight, double[] x, double[] y) {
    for (int lane = 0; lane < sum.length; lane++) {
      sum[lane] += weight * x[lane] * y[lane];
    }
  }
}
