package org.deepsam.surrogate.posterior;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.special.Gamma;

/**
 * One parameter's prior, given by its mean and standard deviation before it is cut to the bounds.
 */
public record Prior(Family family, double mean, double sd, double low, double high) {
  /**
   * The inverse gamma is that of a standard deviation, whose inverse square has a gamma
   * distribution.
   */
  public enum Family {
    UNIFORM,
    NORMAL,
    BETA,
    GAMMA,
    INVERSE_GAMMA
  }

  /** The prior within its bounds. */
  public record Cut(DoubleUnaryOperator logDensity, DoubleUnaryOperator quantile, double mass) {}

  public static Prior uniform(double low, double high) {
    return new Prior(Family.UNIFORM, (low + high) / 2, (high - low) / Math.sqrt(12), low, high);
  }

  public Cut cut() {
    RealDistribution whole = distribution();
    boolean inverse = family == Family.INVERSE_GAMMA;
    DoubleUnaryOperator below =
        x ->
            !inverse
                ? whole.cumulativeProbability(x)
                : x <= 0 ? 0 : 1 - whole.cumulativeProbability(1 / (x * x));
    double start = below.applyAsDouble(low);
    double mass = below.applyAsDouble(high) - start;
    return new Cut(
        x ->
            Math.log(
                (!inverse
                        ? whole.density(x)
                        : x <= 0 ? 0 : whole.density(1 / (x * x)) * 2 / (x * x * x))
                    / mass),
        share ->
            new BrentSolver(1e-9 * (high - low))
                .solve(1000, x -> (below.applyAsDouble(x) - start) / mass - share, low, high),
        mass);
  }

  private RealDistribution distribution() {
    double variance = sd * sd;
    double count = mean * (1 - mean) / variance - 1;
    return switch (family) {
      case UNIFORM -> new UniformRealDistribution(low, high);
      case NORMAL -> new NormalDistribution(mean, sd);
      case BETA -> new BetaDistribution(mean * count, (1 - mean) * count);
      case GAMMA -> new GammaDistribution(mean * mean / variance, variance / mean);
      case INVERSE_GAMMA -> {
        // With shape a and rate b: E x² = b/(a − 1), and E x = √b·Γ(a − ½)/Γ(a).
        double square = mean * mean + variance;
        double excess =
            Math.exp(
                new BrentSolver(1e-12)
                    .solve(
                        1000,
                        log ->
                            (log + Math.log(square)) / 2
                                + Gamma.logGamma(Math.exp(log) + 0.5)
                                - Gamma.logGamma(Math.exp(log) + 1)
                                - Math.log(mean),
                        -60,
                        Math.log(1 + mean * mean / variance)));
        yield new GammaDistribution(1 + excess, 1 / (excess * square));
      }
    };
  }
}
