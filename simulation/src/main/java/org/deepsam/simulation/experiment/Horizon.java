package org.deepsam.simulation.experiment;

import org.deepsam.common.Text;

/** A scenario's reported dates: zero, and the ends of so many steps of {@code step} years. */
public record Horizon(int steps, double step) {
  double yearsAt(int date) {
    return date * step;
  }

  /** Times that are no further apart than this are the same but for rounding. */
  double rounding() {
    return 1e-9 * step;
  }

  /** Whether a time lies beyond the last date. */
  boolean endsBefore(double years) {
    return years > yearsAt(steps) + rounding();
  }

  /** Whether a time lies before the last date. */
  public boolean outlasts(double years) {
    return years < yearsAt(steps) - rounding();
  }

  /** Places a time, for messages. */
  static String after(double years) {
    return "after " + Text.rounded(years, 4) + " years";
  }
}
