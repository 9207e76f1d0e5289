package org.deepsam.simulation.moments;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.deepsam.common.BadInputException;

/**
 * How data were observed, so that the model is observed alike. A month is a snapshot, and a quarter
 * or a year is the mean of its months. Unfiltered snapshots have the moments of the continuous
 * path. Means are never filtered.
 *
 * @param monthsPerPeriod 1, 3 or 12
 * @param smoothing the Hodrick-Prescott λ, or zero
 * @param hamilton whether Hamilton's regression filter is used
 * @param atEnd whether a period is read in its last month, in place of the mean
 */
public record Sampling(
    int monthsPerPeriod,
    double smoothing,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean hamilton,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean atEnd) {
  public static final Sampling CONTINUOUS = new Sampling(1, 0, false, false);

  /** A month's weight in its period, counting months from the start of the first period. */
  public double weight(int month) {
    return !atEnd ? 1.0 / monthsPerPeriod : (month + 1) % monthsPerPeriod == 0 ? 1 : 0;
  }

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
                + periodName()
                + "s");
      }
    }
  }

  public String periodName() {
    return monthsPerPeriod == 1 ? "month" : monthsPerPeriod == 3 ? "quarter" : "year";
  }

  public int periods(double lagYears) {
    return (int) Math.round(lagYears * periodsPerYear());
  }
}
