package org.deepsam.simulation.moments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.DoubleStream;
import org.deepsam.common.Vectors;

/** Exact integrals of the straight lines between nodes. */
final class ContinuousObserver extends PathObserver {
  /** The weight of x at one node times y at another. */
  private record Pair(int x, int y, double weight) {}

  private static final double GAUSS_OFFSET = 0.5 / Math.sqrt(3);

  private final Timeline timeline;
  private final boolean shared;
  private final Map<Double, List<Pair>> pairsByLag = new ConcurrentHashMap<>();

  /** Merging the weights of equal pairs pays only if many lanes have this timeline. */
  ContinuousObserver(Timeline timeline, double rounding, boolean shared) {
    super(rounding);
    this.shared = shared;
    this.timeline = timeline;
  }

  @Override
  public double[][] observe(double[][] atNodes) {
    return atNodes;
  }

  @Override
  public Average mean(double[][] observed) {
    double[] mean = new double[observed[0].length];
    for (int node = 0; node < observed.length; node++) {
      Vectors.addScaled(mean, timeline.weight(node), observed[node]);
    }
    return Average.ofLanes(mean);
  }

  @Override
  double[][] filter(double[][] centred) {
    return centred;
  }

  @Override
  double[] meanProduct(double[][] x, double[][] y, double lagYears) {
    double[] mean = new double[x[0].length];
    pairsByLag
        .computeIfAbsent(lagYears, this::pairs)
        .forEach(pair -> addProduct(mean, pair.weight, x[pair.x], y[pair.y]));
    return mean;
  }

  /** Between the kinks of both factors the product is quadratic, so two Gauss points are exact. */
  private List<Pair> pairs(double lag) {
    double years = timeline.years();
    double[] kinks =
        DoubleStream.concat(
                Arrays.stream(timeline.times()),
                Arrays.stream(timeline.times())
                    .map(t -> t - lag - years * Math.floor((t - lag) / years)))
            .sorted()
            .distinct()
            .toArray();
    List<Pair> pairs = new ArrayList<>();
    for (int k = 1; k < kinks.length; k++) {
      double length = kinks[k] - kinks[k - 1];
      for (double offset : new double[] {-GAUSS_OFFSET, GAUSS_OFFSET}) {
        double time = kinks[k - 1] + length * (0.5 + offset);
        Timeline.Place now = timeline.place(time);
        Timeline.Place later = timeline.place(time + lag);
        for (int corner = 0; corner < 4; corner++) {
          double weight =
              length
                  / 2
                  / years
                  * (corner < 2 ? 1 - now.share() : now.share())
                  * (corner % 2 == 0 ? 1 - later.share() : later.share());
          pairs.add(new Pair(now.node() + corner / 2, later.node() + corner % 2, weight));
        }
      }
    }
    if (!shared) {
      return pairs;
    }
    Map<Long, Pair> merged = new TreeMap<>();
    pairs.forEach(
        pair ->
            merged.merge(
                (long) pair.x << 32 | pair.y,
                pair,
                (a, b) -> new Pair(a.x, a.y, a.weight + b.weight)));
    return List.copyOf(merged.values());
  }
}
