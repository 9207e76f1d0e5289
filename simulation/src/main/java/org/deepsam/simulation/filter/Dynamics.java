package org.deepsam.simulation.filter;

import java.util.List;
import java.util.Optional;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.network.Fault;
import org.jspecify.annotations.Nullable;

/**
 * One period of a solution, for many lanes at once. A state is zero in the steady state, and ends
 * with the Brownian shocks. Safe for many threads.
 */
interface Dynamics {
  /**
   * The solution at some parameters.
   *
   * @param step the linear solution's period, as {@link LinearDynamics} has it; null under a
   *     network
   */
  record Draw(
      SteadyState steady, Balance balance, @Nullable LinearSolution linear, @Nullable Dense step) {}

  /** A state, which may be followed by other numbers, and a period's innovations. */
  record Lane(Draw draw, double[] state, double[] innovations) {}

  /** The next state, and the observables at the period's end and on average over it. */
  record Moved(double[] state, double[] ends, double[] means, @Nullable Fault fault) {}

  /** Empty where there is no unique stable solution. */
  Optional<Draw> at(SteadyState steady);

  List<Moved> advance(List<Lane> lanes);

  Increments increments();

  /** Whether the readings too are made linear at the steady state. */
  boolean isLinear();
}
