package org.deepsam.simulation.simulator;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.deepsam.solver.economy.SteadyState;

/** Samples whose shocks depend on their number and the seed alone. Safe for many threads. */
public interface SamplePaths {
  /**
   * One batch of samples by observable, with NaN in the gaps. One whose path cannot be trusted is
   * empty.
   */
  List<Optional<Map<String, double[]>>> batch(SteadyState steady, int batch, long seed);
}
