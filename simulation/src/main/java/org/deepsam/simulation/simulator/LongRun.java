package org.deepsam.simulation.simulator;

import java.util.List;

/** Long-run moments as a smooth function of the parameters. Safe for many threads. */
public interface LongRun {
  default List<Simulated> simulate(List<double[]> points) {
    return simulate(points, Shortcuts.NONE).draws();
  }

  Simulator.Results simulate(List<double[]> points, Shortcuts shortcuts);

  /**
   * The moments at one point on so many other shock paths. Their spread is the simulation error.
   */
  List<Simulated> replicates(double[] point, int count);
}
