package org.deepsam.solver.network;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;

/**
 * Where the network was trained, in terms of its features: a box, with its corners cut off.
 *
 * @param reach the largest mean square of the features, each scaled to ±1 on the box
 */
public record TrainingRegion(double[] middle, double[] halfWidth, double reach) {
  /** So that a fresh training sample is almost never outside. */
  private static final double MARGIN = 1.15;

  static final TrainingRegion EVERYWHERE = new TrainingRegion(new double[0], new double[0], 1);

  public static TrainingRegion around(List<double[]> samples) {
    int size = samples.get(0).length;
    double[] low = samples.get(0).clone();
    double[] high = samples.get(0).clone();
    for (double[] sample : samples) {
      for (int f = 0; f < size; f++) {
        low[f] = Math.min(low[f], sample[f]);
        high[f] = Math.max(high[f], sample[f]);
      }
    }
    double[] middle = Vectors.tabulate(size, f -> (low[f] + high[f]) / 2);
    // The floor is for a feature that is constant up to rounding.
    double[] halfWidth =
        Vectors.tabulate(size, f -> Math.max(MARGIN * (high[f] - low[f]) / 2, 1e-4));
    double reach =
        samples.stream()
            .mapToDouble(
                sample ->
                    Vectors.meanSquare(
                        Vectors.tabulate(size, f -> (sample[f] - middle[f]) / halfWidth[f])))
            .max()
            .orElseThrow();
    return new TrainingRegion(middle, halfWidth, MARGIN * reach);
  }

  public TrainingRegion widened(double factor) {
    return new TrainingRegion(
        middle, Arrays.stream(halfWidth).map(width -> factor * width).toArray(), reach);
  }

  /** Zero inside the region, and positive outside. */
  public Node excess(Node features) {
    if (middle.length == 0) {
      return Node.constant(0);
    }
    Node scaled =
        features
            .minus(Node.constant(middle))
            .times(Node.constant(halfWidth).map(Elementwise.RECIPROCAL));
    Node squares = scaled.times(scaled);
    return Node.concat(List.of(squares.plus(-1), scaled.meanSquare().plus(-reach)))
        .positivePart()
        .total();
  }
}
