package org.deepsam.solver.training;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;

/** The parameter points that samples are drawn at. */
final class ParameterPoints {
  private static final double MAX_FAILED_SHARE = 0.5;

  private ParameterPoints() {}

  /**
   * Each leaning toward the faces gives the edges and corners of the bounds more of the samples.
   */
  static List<SteadyState> solve(
      ParameterBounds bounds,
      SteadyStateSolver solver,
      int count,
      int leanings,
      SplittableRandom random) {
    DoubleUnaryOperator lean =
        Collections.<DoubleUnaryOperator>nCopies(
                leanings, u -> (1 - StrictMath.cos(Math.PI * u)) / 2)
            .stream()
            .reduce(DoubleUnaryOperator.identity(), DoubleUnaryOperator::andThen);
    List<double[]> points =
        bounds.unitSample(bounds.size() == 0 ? 1 : count, random).stream()
            .map(unit -> bounds.fromUnit(Arrays.stream(unit).map(lean).toArray()))
            .toList();
    List<Outcome> outcomes = solver.solveMost(points, SteadyStateSolver.TOLERANCE);
    int[] failed =
        IntStream.range(0, points.size()).filter(p -> !outcomes.get(p).isFound()).toArray();
    if (failed.length > MAX_FAILED_SHARE * points.size()) {
      throw new UntrustedResultException(
          failed.length
              + " of "
              + points.size()
              + " parameter points have no feasible steady state ("
              + outcomes.get(failed[0]).cause()
              + bounds.locate(points.get(failed[0]))
              + "). Narrow the bounds under free.");
    }
    return outcomes.stream().filter(Outcome::isFound).map(Outcome::get).toList();
  }
}
