package org.deepsam.solver.plan;

import org.deepsam.solver.network.Architecture;

/**
 * One stretch of training.
 *
 * @param rate the first learning rate, which falls linearly to zero
 * @param warmUp the share of the steps spent in pseudo-time
 */
public record Round(
    Architecture architecture, int steps, double rate, double warmUp, Purpose purpose) {
  /** When a round is trained, and what follows it. */
  public enum Purpose {
    /** Only finds where the network's own paths go, and is not certified. */
    EXPLORE,
    /** Is trained while the solution's error is above the aim. */
    IMPROVE,
    /** Is trained only if the solution would otherwise be refused. */
    RESCUE,
    /** Trained only if the last round went astray. */
    RETAKE
  }
}
