package org.deepsam.solver.training;

import java.util.List;

/**
 * Training after {@code step} steps, complete enough to go on to the very same weights.
 *
 * @param matrices each layer's weights and optimiser state
 */
public record Checkpoint(
    int step, List<double[]> matrices, List<Measurement> curve, double seconds) {
  /** The held-out error after some steps, and the time those steps took. */
  public record Measurement(int step, double seconds, double heldOutMse) {}
}
