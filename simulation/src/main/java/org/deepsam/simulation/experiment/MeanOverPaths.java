package org.deepsam.simulation.experiment;

import java.util.Arrays;
import org.deepsam.common.Vectors;

/**
 * What consecutive paths add to a mean and its standard error. Each array has an entry for every
 * date and series.
 *
 * <p>Path i of n draws its first shock from the i-th of n equally likely ranges, so the paths'
 * variance would overstate the error. Differences between neighbours estimate it instead (Wolter,
 * 2007, chapter 8): se² = Σ (xᵢ − xᵢ₋₁)² / (2n(n − 1)).
 *
 * @param squares the sum of those squared differences
 */
record MeanOverPaths(int count, double[] sum, double[] squares, double[] first, double[] last) {
  static MeanOverPaths of(double[] path) {
    return new MeanOverPaths(1, path, new double[path.length], path, path);
  }

  MeanOverPaths followedBy(MeanOverPaths next) {
    double[] gap = Vectors.minus(next.first, last);
    return new MeanOverPaths(
        count + next.count,
        Vectors.tabulate(sum.length, e -> sum[e] + next.sum[e]),
        Vectors.tabulate(sum.length, e -> squares[e] + next.squares[e] + gap[e] * gap[e]),
        first,
        next.last);
  }

  double[] mean() {
    return Arrays.stream(sum).map(total -> total / count).toArray();
  }

  /** NaN for a single path. */
  double[] standardError() {
    return Arrays.stream(squares)
        .map(total -> Math.sqrt(total / (2.0 * count * (count - 1))))
        .toArray();
  }
}
