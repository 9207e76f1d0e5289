package org.deepsam.jobs.experiment;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.experiment.Trajectory;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * How a scenario's series vary with the estimated parameters, from paths on either side of the
 * estimate.
 */
record ParameterBands(EstimatedParameters estimate, Map<String, Sides> sides) {
  /** The paths at two values of one parameter that are {@code distance} apart. */
  record Sides(Trajectory below, Trajectory above, double distance) {}

  /** Empty if no parameter that the scenario takes from the estimate has a standard error. */
  static Optional<ParameterBands> of(
      EstimatedParameters estimate,
      Scenario scenario,
      double[] point,
      Function<double[], Trajectory> follow) {
    ParameterBounds bounds = scenario.job().economy().bounds();
    Map<String, Sides> sides = new LinkedHashMap<>();
    for (int p = 0; p < point.length; p++) {
      String name = bounds.names().get(p);
      if (estimate.se(name) > 0 && !scenario.ownValues().containsKey(name)) {
        double[] below = point.clone();
        double[] above = point.clone();
        // A step far inside the bounds' width would drown in rounding.
        double step = Math.max(estimate.se(name), 0.002 * bounds.width(p));
        below[p] = Math.max(bounds.low()[p], point[p] - step);
        above[p] = Math.min(bounds.high()[p], point[p] + step);
        sides.put(name, new Sides(follow.apply(below), follow.apply(above), above[p] - below[p]));
      }
    }
    return sides.isEmpty() ? Optional.empty() : Optional.of(new ParameterBands(estimate, sides));
  }

  /** The lower edge of the band by date if the sign is −1, and the upper if it is 1. */
  double[] edge(int sign, Trajectory centre, Unit unit, int entry) {
    return Vectors.tabulate(
        centre.mean().length,
        date -> {
          ToDoubleFunction<Trajectory> value =
              paths -> unit.of(paths.mean()[date][entry], paths.start()[entry]);
          Map<String, Double> slopes = new LinkedHashMap<>();
          sides.forEach(
              (name, both) ->
                  slopes.put(
                      name,
                      (value.applyAsDouble(both.above) - value.applyAsDouble(both.below))
                          / both.distance));
          return value.applyAsDouble(centre) + sign * estimate.halfWidth(slopes);
        });
  }
}
