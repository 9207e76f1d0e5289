package org.deepsam.solver.steady;

import java.util.List;
import org.deepsam.solver.economy.SteadyState;

/** Finds steady states. A result depends on its own parameters alone. Safe for many threads. */
public interface SteadyStateSolver {
  /** More digits than a single-precision engine can see. */
  double TOLERANCE = 1e-8;

  /**
   * What single precision can reach. Its searches take one more step, which gains about a digit.
   */
  double ROUGH = 1e-5;

  /** One steady state to full precision, inside the bounds or not. */
  SteadyState require(double[] parameters);

  /**
   * Many steady states.
   *
   * @param tolerance bounds the flow and the drift
   * @param patience how often the slow search may fail before the remaining hard points are given
   *     up, which makes their outcomes depend on the others
   */
  List<Outcome> solve(List<double[]> points, double tolerance, int patience);

  default List<Outcome> solve(List<double[]> points, double tolerance) {
    return solve(points, tolerance, Integer.MAX_VALUE);
  }

  default List<Outcome> solve(List<double[]> points) {
    return solve(points, TOLERANCE);
  }

  /** For samples, where a point that is given up does no harm but a long search does. */
  default List<Outcome> solveMost(List<double[]> points, double tolerance) {
    return solve(points, tolerance, 16);
  }
}
