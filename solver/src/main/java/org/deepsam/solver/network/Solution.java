package org.deepsam.solver.network;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.stepping.Spectrum;
import org.jspecify.annotations.Nullable;

/**
 * A solution with all that is needed to use it, as plain data.
 *
 * @param economy the {@link Economy#definition}
 * @param slowestRate how fast the slowest mode of the distribution decays, a year
 * @param tolerance the mean squared residual that the certificate allowed
 * @param scaled whether that tolerance is on the residual without units
 * @param code the checksum of a plug-in's classes, so that what is made from the solution changes
 *     with them; null for a built-in model
 */
public record Solution(
    String economy,
    Network network,
    Spectrum spectrum,
    double slowestRate,
    double tolerance,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean scaled,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String code) {
  private static final double BURN_IN_LIFETIMES = 7;
  private static final double MAX_BURN_IN_YEARS = 1000;

  public static Solution of(
      Economy economy,
      Network network,
      Spectrum spectrum,
      double slowestRate,
      Tolerance tolerance) {
    return new Solution(
        economy.definition(),
        network,
        spectrum,
        slowestRate,
        tolerance.limit(),
        tolerance.scaled(),
        null);
  }

  public Solution withCode(@Nullable String checksum) {
    return new Solution(economy, network, spectrum, slowestRate, tolerance, scaled, checksum);
  }

  /** How long a path takes to forget where it started. */
  public double burnInYears() {
    return Math.min(MAX_BURN_IN_YEARS, BURN_IN_LIFETIMES / slowestRate);
  }

  public Tolerance residualTolerance() {
    return new Tolerance(tolerance, scaled);
  }
}
