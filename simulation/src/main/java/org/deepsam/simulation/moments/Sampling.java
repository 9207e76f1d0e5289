package org.deepsam.simulation.moments;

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

  /** Whether the lag is a whole number of periods, allowing for 0.083 as a month. */
  public boolean isWholePeriods(double lagYears) {
    return periods(lagYears) > 0 && Math.abs(lagYears * periodsPerYear() - periods(lagYears)) < 0.05;
  }

  public int periods(double lagYears) {
    return (int) Math.round(lagYears * periodsPerYear());
  }
}
