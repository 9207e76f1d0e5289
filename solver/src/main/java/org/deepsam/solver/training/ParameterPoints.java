package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.equilibrium.Outcome;

/** The parameter points that samples are drawn at. */
final class ParameterPoints {
  private static final double MAX_FAILED_SHARE = 0.5;

  private ParameterPoints() {}

  /**
   * Leaning toward the faces gives the edges and corners of the bounds their share of the samples.
   */
  static List<double[]> draw(
      ParameterBounds bounds, int count, boolean towardFaces, SplittableRandom random) {
    DoubleUnaryOperator lean = u -> towardFaces ? (1 - StrictMath.cos(Math.PI * u)) / 2 : u;
    return bounds.unitSample(bounds.size() == 0 ? 1 : count, random).stream()
        .map(unit -> bounds.fromUnit(Arrays.stream(unit).map(lean).toArray()))
        .toList();
  }

  /** For each point at which every solver has found a steady state, those steady states. */
  static List<List<SteadyState>> usable(
      ParameterBounds bounds, List<double[]> points, List<List<Outcome>> bySolver) {
    List<List<SteadyState>> usable = new ArrayList<>();
    String example = "";
    for (int p = 0; p < points.size(); p++) {
      int point = p;
      List<Outcome> outcomes = bySolver.stream().map(all -> all.get(point)).toList();
      Optional<Outcome> failure =
          outcomes.stream().filter(outcome -> !outcome.isFound()).findFirst();
      if (failure.isEmpty()) {
        usable.add(outcomes.stream().map(Outcome::get).toList());
      } else if (example.isEmpty()) {
        example = failure.get().cause() + bounds.locate(points.get(p));
      }
    }
    if (usable.size() < (1 - MAX_FAILED_SHARE) * points.size()) {
      throw new UntrustedResultException(
          (points.size() - usable.size())
              + " of "
              + points.size()
              + " parameter points have no feasible steady state ("
              + example
              + "). Narrow the bounds under free.");
    }
    return usable;
  }
}
