package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.deepsam.common.Vectors;

/**
 * What the moments pin down, from their Jacobian in widths of the bounds and relative moments.
 *
 * @param weakDirections unit vectors of parameter changes, in widths of the bounds, that barely
 *     move the moments
 * @param helpfulMoments swept moments that respond most to those directions
 */
public record Identification(
    int rank,
    double[] singularValues,
    List<Map<String, Double>> weakDirections,
    List<String> helpfulMoments) {
  private static final double RANK_THRESHOLD = 1e-3;

  /**
   * A parameter is unidentified if the weak directions move it this much for each width of the
   * bounds.
   */
  private static final double INVOLVED_FROM = 0.02;

  private static final int SUGGESTIONS = 3;

  /** Each candidate is a moment's gradient, scaled like the Jacobian's rows. */
  static Identification of(
      RealMatrix scaledJacobian, List<String> names, Map<String, double[]> candidates) {
    int count = names.size();
    // Zero rows give a short Jacobian its full set of singular vectors.
    RealMatrix tall =
        MatrixUtils.createRealMatrix(Math.max(count, scaledJacobian.getRowDimension()), count);
    tall.setSubMatrix(scaledJacobian.getData(), 0, 0);
    SingularValueDecomposition svd = new SingularValueDecomposition(tall);
    double[] values = svd.getSingularValues();
    int rank = (int) Arrays.stream(values).filter(value -> value > threshold(values)).count();
    List<double[]> weak =
        IntStream.range(rank, count).mapToObj(k -> svd.getV().getColumn(k)).toList();
    ToDoubleFunction<double[]> response =
        gradient ->
            weak.stream()
                .mapToDouble(direction -> Math.pow(Vectors.dot(direction, gradient), 2))
                .sum();
    List<String> helpful =
        candidates.entrySet().stream()
            .filter(
                candidate ->
                    Math.sqrt(response.applyAsDouble(candidate.getValue())) > threshold(values))
            .sorted(
                Comparator.comparingDouble(
                    candidate -> -response.applyAsDouble(candidate.getValue())))
            .limit(SUGGESTIONS)
            .map(Map.Entry::getKey)
            .toList();
    return new Identification(
        rank, values, weak.stream().map(direction -> named(direction, names)).toList(), helpful);
  }

  private static Map<String, Double> named(double[] direction, List<String> names) {
    double sign =
        Arrays.stream(direction).anyMatch(entry -> entry == Vectors.maxAbs(direction)) ? 1 : -1;
    Map<String, Double> named = new LinkedHashMap<>();
    IntStream.range(0, direction.length).forEach(p -> named.put(names.get(p), sign * direction[p]));
    return named;
  }

  double threshold() {
    return threshold(singularValues);
  }

  /** The floor keeps rounding from counting as rank when no parameter matters at all. */
  private static double threshold(double[] singularValues) {
    return Math.max(RANK_THRESHOLD * singularValues[0], 1e-4);
  }

  boolean identifies(String parameter) {
    return weakDirections.stream()
            .mapToDouble(direction -> Math.pow(direction.getOrDefault(parameter, 0.0), 2))
            .sum()
        < INVOLVED_FROM * INVOLVED_FROM;
  }

  String describeWeakDirections() {
    return weakDirections.stream()
        .map(
            direction ->
                direction.entrySet().stream()
                    .filter(entry -> Math.abs(entry.getValue()) >= INVOLVED_FROM)
                    .map(
                        entry ->
                            String.format(
                                Locale.ROOT, "%+.2f %s", entry.getValue(), entry.getKey()))
                    .collect(Collectors.joining(" ")))
        .collect(Collectors.joining("; or along "));
  }
}
