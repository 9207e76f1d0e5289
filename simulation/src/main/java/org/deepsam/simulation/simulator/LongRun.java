package org.deepsam.simulation.simulator;

import java.util.List;
import org.deepsam.solver.steady.Outcome;

/** Long-run moments as a smooth function of the parameters. Safe for many threads. */
public interface LongRun {
  List<Simulated> simulate(List<double[]> points);

  Simulator.Results simulateFrom(List<Outcome> steadyStates, Shortcuts shortcuts);

  /**
   * The moments at one point on so many other shock paths. Their spread is the simulation error.
   */
  List<Simulated> replicates(double[] point, int count);
}
