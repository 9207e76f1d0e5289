package org.deepsam.simulation.paths;

import org.deepsam.simulation.moments.Sampling;

/**
 * All that fixes a draw's moments, besides the solution and the draw's parameters.
 *
 * @param refinement how many parts each time step is divided into
 */
public record SimulationPlan(long seed, double years, Sampling sampling, int refinement) {
  public SimulationPlan refined(int parts) {
    return new SimulationPlan(seed, years, sampling, parts);
  }

  public SimulationPlan reseeded(long other) {
    return new SimulationPlan(other, years, sampling, refinement);
  }
}
