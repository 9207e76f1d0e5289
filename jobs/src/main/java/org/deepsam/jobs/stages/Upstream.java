package org.deepsam.jobs.stages;

import org.deepsam.simulation.simulator.Solved;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.estimation.SimulatedMoments;
import org.deepsam.surrogate.fit.Surrogate;

/** What the stages before the estimate produced. */
public record Upstream(
    StoredSolution solved, Solved economy, StoredSweep sweep, Surrogate surrogate) {
  public SimulatedMoments moments(Objective objective) {
    return new SimulatedMoments(
        economy, sweep.table().plan(), sweep.table().moments(), surrogate, objective);
  }
}
