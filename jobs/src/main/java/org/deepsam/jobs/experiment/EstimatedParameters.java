package org.deepsam.jobs.experiment;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.Estimate;
import org.jspecify.annotations.Nullable;

/** The parameters that an experiment runs at when it follows an estimate, and their uncertainty. */
public final class EstimatedParameters {
  private static final double NORMAL_95 = 1.96;

  /** A changed model is solved for this many standard errors on either side of the estimate. */
  private static final double SOLVED_WITHIN = 2;

  private final ParameterBounds bounds;
  private final double[] point;
  private final @Nullable Estimate estimate;
  private final List<double[]> draws;

  private EstimatedParameters(
      ParameterBounds bounds, double[] point, @Nullable Estimate estimate, List<double[]> draws) {
    this.draws = draws;
    this.bounds = bounds;
    this.point = point;
    this.estimate = estimate;
  }

  public static EstimatedParameters of(ParameterBounds bounds, Estimate estimate) {
    return new EstimatedParameters(bounds, estimate.point(), estimate, List.of());
  }

  /**
   * With equally likely draws from a posterior. Entries past the bounds' are measurement errors.
   */
  public static EstimatedParameters of(
      ParameterBounds bounds, double[] mean, List<double[]> draws) {
    return new EstimatedParameters(bounds, Arrays.copyOf(mean, bounds.size()), null, draws);
  }

  /** The points at each draw of the posterior. Empty after an estimate by moments. */
  List<List<ParameterBands.Point>> drawn(List<ParameterBands.Point> points) {
    return draws.stream()
        .map(
            draw ->
                points.stream()
                    .map(
                        one -> {
                          ParameterBands.Point moved = one;
                          for (int p = 0; p < point.length; p++) {
                            moved = moved.moved(bounds.names().get(p), point[p], draw[p]);
                          }
                          return moved;
                        })
                    .toList())
        .toList();
  }

  /** Stands in while the experiment is checked, before there is an estimate. */
  public static EstimatedParameters atCentre(ParameterBounds bounds) {
    return new EstimatedParameters(bounds, bounds.centre(), null, List.of());
  }

  /** As keys under {@code parameters}. */
  Config values() {
    return ConfigFactory.parseMap(
        bounds.names().stream()
            .collect(
                Collectors.toMap(
                    name -> "parameters." + name, name -> point[bounds.names().indexOf(name)])));
  }

  /**
   * Bounds around the estimate, for the uncertain parameters that a scenario's changes leave alone.
   */
  Config free(Config changes) {
    Map<String, List<Double>> free = new HashMap<>();
    for (int p = 0; p < point.length; p++) {
      String name = bounds.names().get(p);
      int own = p;
      double reach =
          draws.stream()
              .mapToDouble(draw -> 1.001 * Math.abs(draw[own] - point[own]))
              .max()
              .orElse(SOLVED_WITHIN * se(name));
      if (reach > 0 && !changes.hasPathOrNull("parameters." + name)) {
        free.put(
            "free." + name,
            List.of(
                Math.max(bounds.low()[p], point[p] - reach),
                Math.min(bounds.high()[p], point[p] + reach)));
      }
    }
    return ConfigFactory.parseMap(free);
  }

  /** Zero for a parameter that has none. */
  double se(String name) {
    Estimate.ParameterEstimate parameter =
        estimate == null ? null : estimate.parameters().get(name);
    return parameter == null ? 0 : Objects.requireNonNullElse(parameter.se(), 0.0);
  }

  /**
   * Half the width of the 95% band of a result with these slopes by parameter, by the delta method.
   */
  double halfWidth(Map<String, Double> slopes) {
    Estimate known = Objects.requireNonNull(estimate);
    Map<String, Map<String, Double>> covariance = known.covariance();
    BiFunction<Map<String, Map<String, Double>>, String, Double> along =
        (table, column) ->
            slopes.entrySet().stream()
                .mapToDouble(
                    slope ->
                        slope.getValue()
                            * table
                                .getOrDefault(slope.getKey(), Map.of())
                                .getOrDefault(column, 0.0))
                .sum();
    if (covariance == null) {
      // The worst case over the targets' correlations, as for the parameters themselves.
      return NORMAL_95
          * known.moments().entrySet().stream()
              .mapToDouble(
                  target ->
                      Math.abs(along.apply(known.sensitivity(), target.getKey()))
                          * Objects.requireNonNullElse(target.getValue().se(), 0.0))
              .sum();
    }
    return NORMAL_95
        * Math.sqrt(
            Math.max(
                0,
                slopes.entrySet().stream()
                    .mapToDouble(
                        slope -> slope.getValue() * along.apply(covariance, slope.getKey()))
                    .sum()));
  }

  /** Present if there are bands, and they leave some parameter's uncertainty out. */
  Optional<String> caveat() {
    List<String> certain = bounds.names().stream().filter(name -> se(name) == 0).toList();
    return certain.isEmpty() || certain.size() == bounds.size()
        ? Optional.empty()
        : Optional.of(
            "The experiment's bands treat "
                + String.join(", ", certain)
                + " as known, for want of a standard error, so they are too narrow.");
  }

  String describe() {
    return "the estimate" + bounds.locate(point).replaceFirst(" at ", " (") + ")";
  }
}
