package org.deepsam.surrogate.estimation;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.Sampling;
import org.jspecify.annotations.Nullable;

/**
 * The moments to match.
 *
 * @param weights each target's own factor in the objective, usually one
 * @param se NaN where a target has none
 * @param covariance of the targets, or null if it is not known
 * @param influences null unless that covariance was prewhitened from series
 */
public record Targets(
    List<Moment> moments,
    double[] values,
    double[] weights,
    double[] se,
    double @Nullable [][] covariance,
    Sampling sampling,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Influences influences) {
  /** Without a covariance. */
  public static Targets of(
      List<Moment> moments, double[] values, double[] weights, double[] se, Sampling sampling) {
    return new Targets(moments, values, weights, se, null, sampling, null);
  }

  public Targets withInfluences(Influences given) {
    return new Targets(moments, values, weights, se, covariance, sampling, given);
  }

  public int size() {
    return moments.size();
  }

  public List<String> names() {
    return moments.stream().map(Moment::toString).toList();
  }

  public Targets withCovariance(double[][] matrix) {
    return new Targets(
        moments,
        values,
        weights,
        Vectors.tabulate(size(), m -> Math.sqrt(matrix[m][m])),
        matrix,
        sampling,
        null);
  }

  /** Keeps those with weight, ordered by name, so that the order of a file changes no digit. */
  public Targets normalised() {
    int[] kept =
        IntStream.range(0, size())
            .filter(m -> weights[m] > 0)
            .boxed()
            .sorted(Comparator.comparing(m -> moments.get(m).key()))
            .mapToInt(Integer::intValue)
            .toArray();
    UnaryOperator<double[]> pick = all -> Vectors.tabulate(kept.length, k -> all[kept[k]]);
    double[][] whole = covariance;
    Influences behind = influences;
    return new Targets(
        Arrays.stream(kept).mapToObj(moments::get).toList(),
        pick.apply(values),
        pick.apply(weights),
        pick.apply(se),
        whole == null
            ? null
            : Arrays.stream(kept).mapToObj(m -> pick.apply(whole[m])).toArray(double[][]::new),
        sampling,
        behind == null
            ? null
            : new Influences(
                Arrays.stream(kept).mapToObj(behind.series()::get).toList(), behind.lags()));
  }

  /** Refuses a singular covariance, naming the source. Null if there is no covariance. */
  public @Nullable CovarianceMatrix checkedCovariance(String source) {
    return covariance == null
        ? null
        : new CovarianceMatrix(covariance, names(), source + ": the covariance of the targets");
  }

  public Targets withValues(double[] other) {
    return new Targets(moments, other, weights, se, covariance, sampling, influences);
  }
}
