package org.deepsam.solver.model;

import org.deepsam.solver.graph.Tensor;

/** The steady state at the current parameters and the long-run mean of the aggregate state. */
public interface Anchor extends Point {
  /** One of the model's observables in that steady state. */
  Tensor observable(String name);
}
