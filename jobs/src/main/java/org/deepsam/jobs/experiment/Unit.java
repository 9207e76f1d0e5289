package org.deepsam.jobs.experiment;

import java.util.Locale;

/** How a series is reported, relative to its level before the story begins. */
enum Unit {
  LEVEL,
  DEVIATION,
  PERCENT_CHANGE,
  PERCENT_OF_START;

  String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  double of(double value, double start) {
    return switch (this) {
      case LEVEL -> value;
      case DEVIATION -> value - start;
      case PERCENT_CHANGE -> 100 * (value - start) / Math.abs(start);
      case PERCENT_OF_START -> 100 * value / start;
    };
  }
}
