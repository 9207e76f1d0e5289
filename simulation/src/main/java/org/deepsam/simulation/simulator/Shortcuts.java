package org.deepsam.simulation.simulator;

import org.deepsam.solver.steady.SteadyStateSolver;

/**
 * Ways to take the same time steps with less work. {@link StepCheck} allows those that keep its
 * accuracy.
 *
 * @param stiffest the stiffness of the draw that the plan's steps are made for; a block of softer
 *     draws takes fewer stages. Zero turns that off.
 * @param extrapolating whether the network is left out between the starts of steps
 * @param tolerance of the steady states
 */
public record Shortcuts(double stiffest, boolean extrapolating, double tolerance) {
  public static final Shortcuts NONE = new Shortcuts(0, false, SteadyStateSolver.TOLERANCE);

  Shortcuts within(double other) {
    return new Shortcuts(stiffest, extrapolating, other);
  }
}
