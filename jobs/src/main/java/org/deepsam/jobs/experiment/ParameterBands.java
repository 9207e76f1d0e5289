package org.deepsam.jobs.experiment;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.experiment.Trajectory;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * How a scenario's series vary with the estimated parameters, from paths on either side of the
 * estimate, or else at draws from the posterior.
 */
record ParameterBands(
    EstimatedParameters estimate, Map<String, Sides> sides, List<Trajectory> drawn) {
  /** The paths at two values of one parameter that are {@code distance} apart. */
  record Sides(Trajectory below, Trajectory above, double distance) {}

  /** A scenario, the values of its free parameters, and the estimated ones that have been moved. */
  record Point(Scenario scenario, double[] parameters, Map<String, Double> moves) {
    /** The position of a parameter that it takes from the estimate, or −1. */
    int position(String name) {
      return scenario.ownValues().containsKey(name) ? -1 : bounds().names().indexOf(name);
    }

    ParameterBounds bounds() {
      return scenario.job().economy().bounds();
    }

    Point moved(String name, double from, double to) {
      double[] moved = parameters.clone();
      int p = position(name);
      if (p >= 0) {
        moved[p] = to + (parameters[p] - from);
      }
      Map<String, Double> all = new TreeMap<>(moves);
      all.put(name, to);
      return new Point(scenario, moved, all);
    }
  }

  /**
   * Empty if no parameter that the scenarios take from the estimate has a standard error.
   *
   * @param points of the scenario and those that it rests on, which all move together
   */
  static Optional<ParameterBands> of(
      EstimatedParameters estimate, List<Point> points, Function<List<Point>, Trajectory> follow) {
    List<List<Point>> draws = estimate.drawn(points);
    if (!draws.isEmpty()) {
      boolean moves =
          points.stream()
              .anyMatch(
                  point ->
                      point.bounds().names().stream().anyMatch(name -> point.position(name) >= 0));
      return moves
          ? Optional.of(new ParameterBands(estimate, Map.of(), draws.stream().map(follow).toList()))
          : Optional.empty();
    }
    Map<String, Sides> sides = new LinkedHashMap<>();
    for (String name :
        points.stream().flatMap(point -> point.bounds().names().stream()).distinct().toList()) {
      List<Point> taking = points.stream().filter(point -> point.position(name) >= 0).toList();
      if (estimate.se(name) > 0 && !taking.isEmpty()) {
        Point first = taking.get(0);
        double centre = first.parameters[first.position(name)];
        // A step far inside the bounds' width would drown in rounding.
        double step =
            Math.max(estimate.se(name), 0.002 * first.bounds().width(first.position(name)));
        double below = centre - step;
        double above = centre + step;
        for (Point point : taking) {
          int p = point.position(name);
          below = Math.max(below, point.bounds().low()[p] + (centre - point.parameters[p]));
          above = Math.min(above, point.bounds().high()[p] + (centre - point.parameters[p]));
        }
        DoubleFunction<Trajectory> at =
            value ->
                follow.apply(
                    points.stream().map(point -> point.moved(name, centre, value)).toList());
        sides.put(name, new Sides(at.apply(below), at.apply(above), above - below));
      }
    }
    return sides.isEmpty()
        ? Optional.empty()
        : Optional.of(new ParameterBands(estimate, sides, List.of()));
  }

  /** The lower edge of the band by date if the sign is −1, and the upper if it is 1. */
  double[] edge(int sign, Trajectory centre, Unit unit, int entry) {
    return Vectors.tabulate(
        centre.mean().length,
        date -> {
          ToDoubleFunction<Trajectory> value =
              paths -> unit.of(paths.mean()[date][entry], paths, entry);
          if (!drawn.isEmpty()) {
            return StatUtils.percentile(
                drawn.stream().mapToDouble(value).toArray(), 50 + sign * 47.5);
          }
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
