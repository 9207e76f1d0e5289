package org.deepsam.simulation.moments;

import java.util.List;
import org.deepsam.solver.BadInputException;

/**
 * How data were observed, so that the model is observed alike. A month is a snapshot, and a quarter
 * is the mean of its three months. Unfiltered snapshots have the moments of the continuous path.
 *
 * @param monthsPerPeriod 1 or 3
 * @param smoothing the Hodrick-Prescott λ, or zero for no filter; means are never filtered
 */
public record Sampling(int monthsPerPeriod, double smoothing) {
  public static final Sampling CONTINUOUS = new Sampling(1, 0);

  public double periodsPerYear() {
    return 12.0 / monthsPerPeriod;
  }

  /** Allows for 0.083 as a month. The place begins the error message. */
  public void requireWholeLags(List<Moment> moments, String place) {
    for (Statistic statistic : Moment.statistics(moments).toList()) {
      double lag = statistic.lag();
      if (lag > 0
          && (periods(lag) == 0 || Math.abs(lag * periodsPerYear() - periods(lag)) > 0.05)) {
        throw new BadInputException(
            place
                + ": the lag of "
                + statistic
                + " is in years, and must be a whole number of "
                + (monthsPerPeriod == 1 ? "months" : "quarters"));
      }
    }
  }

  public int periods(double lagYears) {
    return (int) Math.round(lagYears * periodsPerYear());
  }
}
