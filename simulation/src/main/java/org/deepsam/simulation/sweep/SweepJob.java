package org.deepsam.simulation.sweep;

import java.util.List;
import org.deepsam.simulation.design.Design;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.simulator.Shortcuts;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Simulator;
import org.deepsam.solver.network.Solution;

/** All that an executor needs. It is broadcast once, as JSON. */
public record SweepJob(
    Solution solution,
    SimulationPlan plan,
    Shortcuts shortcuts,
    List<Moment> moments,
    Design design,
    String engine,
    String folder)
    implements Shipment.Order {
  /** Where a user's table of draws waits for the executors, a file for each chunk. */
  static final String DRAWS_FOLDER = "_draws";

  private static final int LEAST_BLOCKS_PER_CHUNK = 4;
  private static final int USUAL_MAX_CHUNKS = 200;
  private static final int MAX_BLOCKS_PER_CHUNK = 128;

  /** Depends on the number of draws alone, so that a resumed run cuts them in the same places. */
  public int chunkSize() {
    return Simulator.BLOCK
        * Math.min(
            MAX_BLOCKS_PER_CHUNK,
            Math.max(LEAST_BLOCKS_PER_CHUNK, design.draws() / Simulator.BLOCK / USUAL_MAX_CHUNKS));
  }

  public int chunks() {
    return (design.draws() + chunkSize() - 1) / chunkSize();
  }
}
