package org.deepsam.solver.equilibrium;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.deepsam.solver.Vectors;

/** Secant updates on a borrowed inverse Jacobian, kept as past steps (Kelley 1995, chapter 7). */
final class Broyden {
  private static final int MAX_STEPS = 40;

  private final UnaryOperator<double[]> inverse;
  private final List<double[]> steps = new ArrayList<>();
  private final double[] point;

  Broyden(double[] start, UnaryOperator<double[]> inverse) {
    this.point = start.clone();
    this.inverse = inverse;
  }

  /**
   * Advances many searches for steady states in step, so that they share each evaluation.
   *
   * @param searches by their position among the parameters
   * @return those that reach a feasible steady state
   */
  static Map<Integer, Outcome> solveTogether(
      SteadyEquations equations,
      Map<Integer, Broyden> searches,
      List<double[]> parameters,
      double tolerance) {
    Map<Integer, Broyden> active = new TreeMap<>(searches);
    Map<Integer, double[]> roots = new TreeMap<>();
    for (int step = 0; step < MAX_STEPS && !active.isEmpty(); step++) {
      Iterator<double[]> residuals =
          equations
              .residuals(
                  active.values().stream().map(Broyden::point).toList(),
                  active.keySet().stream().map(parameters::get).toList())
              .iterator();
      active
          .entrySet()
          .removeIf(
              search -> {
                double[] residual = residuals.next();
                double error = Vectors.maxAbs(residual);
                if (error <= tolerance) {
                  roots.put(search.getKey(), search.getValue().point());
                } else {
                  search.getValue().advance(residual);
                }
                return !(error > tolerance);
              });
    }
    Iterator<Outcome> outcomes =
        equations
            .describe(
                List.copyOf(roots.values()), roots.keySet().stream().map(parameters::get).toList())
            .iterator();
    Map<Integer, Outcome> found = new HashMap<>();
    roots.keySet().forEach(position -> found.put(position, outcomes.next()));
    found.values().removeIf(outcome -> !outcome.isFound());
    return found;
  }

  double[] point() {
    return point;
  }

  /** Moves the point, given F there. */
  void advance(double[] residual) {
    double[] z = inverse.apply(residual);
    Vectors.scale(z, -1);
    for (int s = 0; s < steps.size(); s++) {
      double[] past = steps.get(s);
      double share = Vectors.dot(past, z) / Vectors.dot(past, past);
      if (s + 1 < steps.size()) {
        Vectors.addScaled(z, share, steps.get(s + 1));
      } else {
        Vectors.addScaled(z, share / (1 - share), z);
      }
    }
    steps.add(z);
    Vectors.addScaled(point, 1, z);
  }
}
