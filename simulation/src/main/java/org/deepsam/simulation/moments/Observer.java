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
  double[][] cycle(double[][] observed);

  /** The mean of x(t)·y(t + lag). */
  double[] meanProduct(double[][] x, double[][] y, double lagYears);

  static double[][] logs(double[][] values) {
    return Arrays.stream(values)
        .map(row -> Vectors.tabulate(row.length, lane -> Elementwise.LOG.apply(row[lane])))
        .toArray(double[][]::new);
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
