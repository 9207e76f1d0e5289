package org.deepsam.simulation.experiment;

import java.util.Arrays;
import org.deepsam.common.Vectors;

/**
 * The series along a scenario.
 *
 * @param mean over the paths, by date and series
 * @param errors the standard error of each mean; empty if nothing is left to chance
 * @param quantiles by quantile, date and series
 * @param difference whether the numbers are differences from another scenario, whose start is given
 */
public record Trajectory(
    double[] start,
    double[][] mean,
    double[][] errors,
    double[][][] quantiles,
    boolean difference) {
  private static final double ROUNDING = 1e-6;

  /** A start that is zero but for rounding becomes zero, so that no percentage is taken of it. */
  public Trajectory {
    double[] rough = start;
    start =
        Vectors.tabulate(
            rough.length,
            e ->
                Arrays.stream(mean)
                        .anyMatch(date -> ROUNDING * Math.abs(date[e]) > Math.abs(rough[e]))
                    ? 0
                    : rough[e]);
  }

  public Trajectory asDifference() {
    return new Trajectory(start, mean, errors, quantiles, true);
  }
}
