package org.deepsam.simulation.filter;

import java.util.Arrays;
import java.util.List;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.network.Fault;
import org.jspecify.annotations.Nullable;

/**
 * The filter's pass through the data at one point.
 *
 * @param densities each entry's log density given the earlier ones
 * @param failedAt the entry at which the filter broke down, or −1. Zero also means that there is no
 *     solution.
 * @param updates each entry's, if they were asked for
 * @param start the root of the covariance before the first entry, as rows
 */
record Filtered(double[] densities, int failedAt, List<Update> updates, @Nullable Dense start) {
  /**
   * What one entry taught. The state before it is mean + e·L, and w joins e to the innovations.
   *
   * @param w its mean given the data so far
   * @param root of its covariance
   * @param kept the part of that root which the next e stands for
   * @param state with {@code spread}, the mean and L after this entry
   * @param surprises each series' forecast error in its standard deviations, and NaN where it is
   *     missing
   * @param lastStep the length of the last Gauss-Newton step, in standard deviations
   */
  record Update(
      double[] w,
      Dense root,
      Dense kept,
      double[] state,
      Dense spread,
      double[] surprises,
      double lastStep,
      @Nullable Fault fault) {}

  double logLikelihood() {
    return failedAt >= 0 ? Double.NEGATIVE_INFINITY : Arrays.stream(densities).sum();
  }
}
