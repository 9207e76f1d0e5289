package org.deepsam.solver.network;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Objects;
import org.deepsam.solver.algebra.Eigenvalue;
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
 * @param method {@link #LINEAR} for the linear solution, which has no network; else null
 */
public record Solution(
    String economy,
    @Nullable Network network,
    Spectrum spectrum,
    double slowestRate,
    double tolerance,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean scaled,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String code,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String method) {
  public static final String NETWORK = "network";
  public static final String FIRST_ORDER = "first-order";
  public static final String LINEAR = "linear";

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
        null,
        null);
  }

  public Solution withCode(@Nullable String checksum) {
    return new Solution(
        economy, network, spectrum, slowestRate, tolerance, scaled, checksum, method);
  }

  /** The linear solution is made again wherever it is used, so only its roots are kept. */
  public static Solution linear(Economy economy, List<Eigenvalue> roots) {
    return new Solution(
        economy.definition(),
        null,
        Spectrum.of(roots),
        roots.stream().mapToDouble(root -> -root.real()).min().orElse(1),
        0,
        false,
        null,
        LINEAR);
  }

  @JsonIgnore
  public boolean isLinear() {
    return LINEAR.equals(method);
  }

  /** The method, as the outputs name it. */
  public String methodName() {
    return Objects.requireNonNullElse(method, NETWORK);
  }

  public Network requireNetwork() {
    return Objects.requireNonNull(network, "the linear solution has no network");
  }

  /** How long a path takes to forget where it started. */
  public double burnInYears() {
    return Math.min(MAX_BURN_IN_YEARS, BURN_IN_LIFETIMES / slowestRate);
  }

  public Tolerance residualTolerance() {
    return new Tolerance(tolerance, scaled);
  }
}
