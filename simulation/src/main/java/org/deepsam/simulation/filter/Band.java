package org.deepsam.simulation.filter;

/**
 * One series over some entries of the data, with the edges of its band.
 *
 * @param data in the same units, and NaN where there are none
 */
public record Band(
    Kind kind, String name, double[] value, double[] lower, double[] upper, double[] data) {
  /** What a series is. */
  public enum Kind {
    /** A Brownian shock's distance from its mean at the end of the period, in the model's units. */
    SHOCK,

    /** Its motion's increment over the period, in standard deviations. */
    INNOVATION,

    /** In the model's units. */
    OBSERVABLE,

    /** As the likelihood takes it, after any logarithm, growth rate or trend. */
    DATA
  }
}
