package org.deepsam.simulation.paths;

import java.util.List;
import org.deepsam.simulation.moments.Moment;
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

  /** Sampled moments have lags of whole periods only. The place begins the error message. */
  public void requireWholeLags(List<Moment> moments, String place) {
    if (!sampling.equals(Sampling.CONTINUOUS)) {
      sampling.requireWholeLags(moments, place);
    }
  }
}
