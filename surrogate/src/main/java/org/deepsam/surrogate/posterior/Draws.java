package org.deepsam.surrogate.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;

/**
 * Weighted draws.
 *
 * @param weights which add up to one
 */
public record Draws(double[][] points, double[] weights) {
  static Draws of(List<double[]> points, double[] logWeights) {
    double largest = StatUtils.max(logWeights);
    double[] weights =
        Arrays.stream(logWeights).map(log -> StrictMath.exp(log - largest)).toArray();
    Vectors.scale(weights, 1 / StatUtils.sum(weights));
    return new Draws(points.toArray(double[][]::new), weights);
  }

  /** How many independent draws they are worth. */
  public double effective() {
    return 1 / Vectors.dot(weights, weights);
  }

  double[] mean() {
    return Dense.ofRows(List.of(points)).transposeTimes(weights);
  }

  Dense covariance() {
    double[] mean = mean();
    Dense gaps = Dense.tabulate(points.length, mean.length, (k, p) -> points[k][p] - mean[p]);
    return gaps.transposeTimes(gaps.scaledRows(weights));
  }

  public double quantile(int parameter, double share) {
    return atShares(Comparator.comparingDouble(k -> points[k][parameter]), new double[] {share})
        .get(0)[parameter];
  }

  /** The weight of the draws in which a parameter lies from one value up to another. */
  public double between(int parameter, double from, double to) {
    return IntStream.range(0, points.length)
        .filter(k -> points[k][parameter] >= from && points[k][parameter] < to)
        .mapToDouble(k -> weights[k])
        .sum();
  }

  /** Equally likely draws, by systematic resampling. */
  public List<double[]> resampled(int count) {
    return atShares(Comparator.naturalOrder(), Vectors.tabulate(count, k -> (k + 0.5) / count));
  }

  /** The draws at which the running total of the weights passes each share. */
  private List<double[]> atShares(Comparator<Integer> order, double[] shares) {
    List<double[]> found = new ArrayList<>();
    double total = 0;
    for (int k : IntStream.range(0, points.length).boxed().sorted(order).toList()) {
      total += weights[k];
      while (found.size() < shares.length && total >= shares[found.size()]) {
        found.add(points[k]);
      }
    }
    return found;
  }

  /**
   * The shape of a generalised Pareto distribution fitted to the largest weights, by the method of
   * Zhang and Stephens (2009). Above 0.7, a few draws rule every average.
   */
  double paretoK() {
    double[] sorted = Arrays.stream(weights).filter(weight -> weight > 0).sorted().toArray();
    int count = (int) Math.min(0.2 * sorted.length, 3 * Math.sqrt(sorted.length));
    int first = sorted.length - count;
    if (count < 5) {
      return Double.POSITIVE_INFINITY;
    }
    double[] tail = Vectors.tabulate(count, k -> sorted[first + k] - sorted[first - 1]);
    DoubleUnaryOperator shape =
        rate -> Arrays.stream(tail).map(x -> Math.log1p(-rate * x)).sum() / count;
    int nodes = 30 + (int) Math.sqrt(count);
    double[] rates =
        Vectors.tabulate(
            nodes,
            j -> 1 / tail[count - 1] + (1 - Math.sqrt(nodes / (j + 0.5))) / (3 * tail[count / 4]));
    double rate =
        Draws.of(
                Arrays.stream(rates).mapToObj(one -> new double[] {one}).toList(),
                Arrays.stream(rates)
                    .map(
                        one ->
                            count
                                * (Math.log(-one / shape.applyAsDouble(one))
                                    - shape.applyAsDouble(one)
                                    - 1))
                    .toArray())
            .mean()[0];
    // A weak prior draws a short tail's shape towards a half.
    return (count * shape.applyAsDouble(rate) + 5) / (count + 10);
  }
}
