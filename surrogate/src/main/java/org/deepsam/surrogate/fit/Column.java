package org.deepsam.surrogate.fit;

import java.io.Serializable;

/**
 * A moment that every successful draw has, with its range over the sweep.
 *
 * @param position among the sweep's moments
 */
public record Column(String key, int position, double min, double max) implements Serializable {
  /** Logs would stretch a moment that comes this close to zero, relative to its largest value. */
  private static final double NEAR_ZERO = 1e-3;

  boolean inLogs() {
    return min > NEAR_ZERO * max && min > 0;
  }

  double toFitted(double value) {
    return inLogs() ? StrictMath.log(value) : value;
  }

  double fromFitted(double fitted) {
    return inLogs() ? StrictMath.exp(fitted) : fitted;
  }

  /** On the fitted scale, a change as large as the moment itself. */
  double fittedUnit() {
    return inLogs() ? 1 : Math.max(Math.abs(min), Math.abs(max));
  }
}
