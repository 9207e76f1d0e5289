package org.deepsam.simulation.moments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.deepsam.common.Vectors;

/** Exact integrals of the straight lines between nodes. */
final class ContinuousObserver extends PathObserver {
  /** The weight of x at one node times y at another. */
  private record Pair(int x, int y, double weight) {}

  private static final double GAUSS_OFFSET = 0.5 / Math.sqrt(3);

  /** How many of the last pairs may equal a new one. */
  private static final int RECENT = 8;

  private final Timeline timeline;
  private final Map<Double, List<Pair>> pairsByLag = new ConcurrentHashMap<>();

  ContinuousObserver(Timeline timeline, double rounding) {
    super(rounding);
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
    for (Pair pair : pairsByLag.computeIfAbsent(lagYears, this::pairs)) {
      addProduct(mean, pair.weight, x[pair.x], y[pair.y]);
    }
    return mean;
  }

  /** Between the kinks of both factors the product is quadratic, so two Gauss points are exact. */
  private List<Pair> pairs(double lag) {
    double years = timeline.years();
    double[] times = timeline.times();
    double[] kinks =
        Vectors.concat(
            times,
            Vectors.tabulate(
                times.length, k -> times[k] - lag - years * Math.floor((times[k] - lag) / years)));
    Arrays.sort(kinks);
    List<Pair> pairs = new ArrayList<>();
    for (int k = 1; k < kinks.length; k++) {
      double length = kinks[k] - kinks[k - 1];
      for (int side = -1; side <= 1 && length > 0; side += 2) {
        double time = kinks[k - 1] + length * (0.5 + side * GAUSS_OFFSET);
        Timeline.Place now = timeline.place(time);
        Timeline.Place later = timeline.place(time + lag);
        for (int corner = 0; corner < 4; corner++) {
          double weight =
              length
                  / 2
                  / years
                  * (corner < 2 ? 1 - now.share() : now.share())
                  * (corner % 2 == 0 ? 1 - later.share() : later.share());
          merge(pairs, now.node() + corner / 2, later.node() + corner % 2, weight);
        }
      }
    }
    return pairs;
  }

  /** Both nodes only move forward, so an equal pair is among the last few. */
  private static void merge(List<Pair> pairs, int x, int y, double weight) {
    for (int k = pairs.size() - 1; k >= Math.max(0, pairs.size() - RECENT); k--) {
      Pair pair = pairs.get(k);
      if (pair.x == x && pair.y == y) {
        pairs.set(k, new Pair(x, y, pair.weight + weight));
        return;
      }
    }
    pairs.add(new Pair(x, y, weight));
  }
}
