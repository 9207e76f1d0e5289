package org.deepsam.surrogate.fit;

import java.io.Serializable;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Elementwise;

/**
 * The trained network as plain arrays, so that using it needs no native library.
 *
 * @param layers each has a row for each input and then the bias; all but the last end in tanh
 */
public record Perceptron(double[][][] layers) implements Serializable {
  static Perceptron zero(int inputs, int outputs) {
    return new Perceptron(new double[1][inputs + 1][outputs]);
  }

  static double[] inputs(double[] unit) {
    return Vectors.tabulate(unit.length, p -> 4 * unit[p] - 2);
  }

  double[] at(double[] unit) {
    double[] signal = inputs(unit);
    for (int l = 0; l < layers.length; l++) {
      double[] sum = layers[l][signal.length].clone();
      for (int k = 0; k < signal.length; k++) {
        Vectors.addScaled(sum, signal[k], layers[l][k]);
      }
      signal =
          l + 1 < layers.length
              ? Vectors.tabulate(sum.length, k -> Elementwise.TANH.apply(sum[k]))
              : sum;
    }
    return signal;
  }
}
