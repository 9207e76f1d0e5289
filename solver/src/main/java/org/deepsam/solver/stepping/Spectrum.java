package org.deepsam.solver.stepping;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Eigenvalue;

/**
 * The outline of the eigenvalues that a step must be stable for, in the upper left quadrant.
 *
 * @param radius the largest modulus
 * @param real with {@code imaginary}, the most oscillatory eigenvalue of each size
 * @param implicit whether the moves between cells are taken implicitly, so that only the rest is
 *     outlined
 */
public record Spectrum(
    double radius,
    double[] real,
    double[] imaginary,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean implicit) {
  /** Allows for stiffness away from where the eigenvalues were taken. */
  private static final double SAFETY = 1.25;

  /**
   * A mode counts as an oscillation if it turns this many radians while it decays by a factor e.
   */
  private static final double LIGHTLY_DAMPED = 2.5;

  private static final double LIFETIMES = 6;
  private static final double RADIANS_A_STEP = 0.4;
  private static final double BAND = Math.log(1.2);

  /**
   * A year: how fast the prices and shocks of such a model are taken to move. The step is checked
   * by halving it.
   */
  private static final double SLOW_PART = 12;

  /** Evaluations of the drift that cost as much as an implicit step. */
  private static final int IMPLICIT_COST = 20;

  public static final Spectrum IMPLICIT =
      new Spectrum(SLOW_PART, new double[0], new double[0], true);

  /** For implicit steps, if they would cover a month for less. */
  public Optional<Spectrum> cheaperImplicitly() {
    return TimeStep.covering(1.0 / 12, this).stream().mapToInt(TimeStep::stages).sum()
            > IMPLICIT_COST
        ? Optional.of(IMPLICIT)
        : Optional.empty();
  }

  public static Spectrum of(Collection<Eigenvalue> eigenvalues) {
    Map<Long, Eigenvalue> outline = new TreeMap<>();
    double radius = 1e-3;
    for (Eigenvalue value : eigenvalues) {
      radius = Math.max(radius, value.modulus());
      // A growing mode is the certificate's concern; no step can damp it.
      if (value.real() < 0 && value.imaginary() > 0) {
        outline.merge(
            Math.round(Math.log(value.modulus()) / BAND),
            value,
            (a, b) -> a.imaginary() > b.imaginary() ? a : b);
      }
    }
    return new Spectrum(
        radius,
        outline.values().stream().mapToDouble(value -> value.real()).toArray(),
        outline.values().stream().mapToDouble(value -> value.imaginary()).toArray(),
        false);
  }

  /**
   * The longest step that follows the oscillations which are still alive some years after a switch.
   * A step that is merely stable would flatten them, or overshoot.
   */
  double longestStep(double yearsSinceSwitch) {
    return IntStream.range(0, real.length)
        .filter(
            e ->
                imaginary[e] > -LIGHTLY_DAMPED * real[e] && -real[e] * yearsSinceSwitch < LIFETIMES)
        .mapToDouble(e -> RADIANS_A_STEP / imaginary[e])
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** The fewest stages that make a step of this length stable, if any number does. */
  OptionalInt stagesFor(double years) {
    double h = SAFETY * years;
    if (implicit) {
      return isStable(Chebyshev.withStages(2), h)
          ? OptionalInt.of(TimeStep.IMPLICIT)
          : OptionalInt.empty();
    }
    return IntStream.rangeClosed(2, Chebyshev.MAX_STAGES)
        .filter(stages -> isStable(Chebyshev.withStages(stages), h))
        .findFirst();
  }

  private boolean isStable(Chebyshev method, double h) {
    return method.growth(-h * radius, 0) <= 1
        && IntStream.range(0, real.length)
            .allMatch(
                e ->
                    method.growth(h * real[e], h * imaginary[e]) <= 1
                        && method.growth(h * real[e] / SAFETY, h * imaginary[e] / SAFETY) <= 1);
  }

  /** The same outline, with every mode that is faster than the limit slowed to it. */
  public Spectrum upTo(double limit) {
    double[] factors =
        Vectors.tabulate(real.length, e -> Math.min(1, limit / Math.hypot(real[e], imaginary[e])));
    return new Spectrum(
        Math.min(radius, limit),
        Vectors.tabulate(real.length, e -> factors[e] * real[e]),
        Vectors.tabulate(real.length, e -> factors[e] * imaginary[e]),
        implicit);
  }

  /** The same modes, all faster by a factor. */
  public Spectrum scaled(double factor) {
    return new Spectrum(
        factor * radius,
        Arrays.stream(real).map(part -> factor * part).toArray(),
        Arrays.stream(imaginary).map(part -> factor * part).toArray(),
        implicit);
  }
}
