package org.deepsam.solver.model;

import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;

/** Random tensors. Each call gives a new one, with independent entries. */
public interface Noise {
  /** Standard normal. */
  Tensor normal(Axis... axes);

  /** Close to uniform on [−1, 1]. */
  default Tensor uniform(Axis... axes) {
    // 2Φ(n) − 1, within 4e-4.
    Tensor n = normal(axes);
    return n.times(n.pow(2).times(0.035677).plus(0.797885)).tanh();
  }
}
