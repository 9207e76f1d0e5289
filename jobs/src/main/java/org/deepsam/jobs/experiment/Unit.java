package org.deepsam.jobs.experiment;

import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.experiment.Trajectory;

/** How a series is reported, relative to its level before the scenario begins. */
enum Unit {
  LEVEL,
  DEVIATION,
  PERCENT_CHANGE,
  PERCENT_OF_START;

  String word() {
    return Text.word(this);
  }

  /**
   * One entry's value. A difference between scenarios is already a change, so nothing is taken from
   * it.
   */
  double of(double value, Trajectory paths, int entry) {
    double start = paths.start()[entry];
    double change = paths.difference() ? value : value - start;
    return switch (this) {
      case LEVEL -> value;
      case DEVIATION -> change;
      case PERCENT_CHANGE -> 100 * change / Math.abs(start);
      case PERCENT_OF_START -> 100 * value / start;
    };
  }

  /** The standard error of one entry's mean, by date, in this unit. */
  double[] errors(Trajectory paths, int entry) {
    double start = paths.start()[entry];
    double factor = this == LEVEL || this == DEVIATION ? 1 : 100 / Math.abs(start);
    return Vectors.tabulate(paths.errors().length, date -> factor * paths.errors()[date][entry]);
  }

  /** One entry of a table by date and series, in this unit. */
  double[] along(double[][] values, Trajectory paths, int entry) {
    return Vectors.tabulate(values.length, date -> of(values[date][entry], paths, entry));
  }
}
