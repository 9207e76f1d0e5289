package org.deepsam.surrogate.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.simulation.filter.Diagnostics;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * The result of an estimation by the likelihood, as {@code estimate.json} holds it.
 *
 * @param method that of the solution
 * @param trusted false if the sampler or the filter failed its checks
 * @param logLikelihood at the mode
 * @param table the Parquet file of the draws, relative to the run directory
 */
public record Posterior(
    String method,
    boolean trusted,
    Map<String, Marginal> parameters,
    double logLikelihood,
    double logMarginalLikelihood,
    double logMarginalLikelihoodError,
    int draws,
    double effectiveDraws,
    double paretoK,
    String table,
    List<String> warnings) {
  /** A bound cuts the posterior off if this share of it lies within so many standard deviations. */
  private static final double PRESSING = 0.05;

  private static final double NEAR = 0.15;

  /** A parameter is as uncertain as before if its 95% interval keeps this share of the prior's. */
  private static final double UNINFORMED = 0.9;

  private static final double MANY_FAILED = 0.05;
  private static final double FEW_EFFECTIVE = 100;

  /**
   * One parameter.
   *
   * @param estimate the posterior mean
   * @param se the posterior standard deviation
   * @param interval 95%, with equal tails
   * @param box its bounds
   * @param priorInterval 95%, of the prior within the bounds
   */
  public record Marginal(
      double estimate,
      double se,
      double[] interval,
      double[] interval90,
      double mode,
      boolean atBound,
      double[] box,
      Prior prior,
      double[] priorInterval) {
    boolean isUninformed() {
      return interval[1] - interval[0] > UNINFORMED * (priorInterval[1] - priorInterval[0]);
    }
  }

  public static Posterior of(
      String method,
      Likelihood likelihood,
      List<Prior> priors,
      List<Mode> modes,
      ImportanceSampler.Sampled sampled,
      String table) {
    return of(
        method,
        likelihood.bounds(),
        priors,
        modes,
        sampled,
        Diagnostics.at(likelihood, modes.get(0).point()),
        table);
  }

  static Posterior of(
      String method,
      ParameterBounds bounds,
      List<Prior> priors,
      List<Mode> modes,
      ImportanceSampler.Sampled sampled,
      Diagnostics diagnostics,
      String table) {
    Draws draws = sampled.draws();
    Map<String, Marginal> parameters = new LinkedHashMap<>();
    for (int p = 0; p < bounds.size(); p++) {
      parameters.put(bounds.names().get(p), marginal(draws, p, priors.get(p), modes.get(0)));
    }
    List<String> failures = new ArrayList<>(diagnostics.failures());
    if (!(draws.paretoK() <= ImportanceSampler.LARGEST_K) || draws.effective() < FEW_EFFECTIVE) {
      failures.add(
          "After "
              + draws.weights().length
              + " draws, Pareto's k is "
              + Text.rounded(draws.paretoK(), 2)
              + " and "
              + Math.round(draws.effective())
              + " draws are effective. Narrow the bounds under free, give estimate.priors, or fix a"
              + " parameter that the data say little about.");
    }
    List<String> warnings = new ArrayList<>();
    if (!failures.isEmpty()) {
      warnings.add("The posterior cannot be trusted. " + String.join(" ", failures));
    }
    warnings.addAll(diagnostics.doubts());
    warnings.addAll(doubts(bounds, parameters, modes, sampled));
    return new Posterior(
        method,
        failures.isEmpty(),
        parameters,
        modes.get(0).logLikelihood(),
        sampled.evidence(),
        sampled.evidenceError(),
        draws.weights().length,
        draws.effective(),
        draws.paretoK(),
        table,
        warnings);
  }

  private static Marginal marginal(Draws draws, int p, Prior prior, Mode mode) {
    double sd = Math.sqrt(draws.covariance().get(p, p));
    DoubleUnaryOperator before = prior.cut().quantile();
    // A bound of zero is the parameter's own limit, and no choice of the user's.
    boolean pressing =
        (prior.low() != 0 && draws.between(p, prior.low(), prior.low() + NEAR * sd) > PRESSING)
            || draws.between(p, prior.high() - NEAR * sd, Double.POSITIVE_INFINITY) > PRESSING;
    return new Marginal(
        draws.mean()[p],
        sd,
        new double[] {draws.quantile(p, 0.025), draws.quantile(p, 0.975)},
        new double[] {draws.quantile(p, 0.05), draws.quantile(p, 0.95)},
        mode.point()[p],
        pressing,
        new double[] {prior.low(), prior.high()},
        prior,
        new double[] {before.applyAsDouble(0.025), before.applyAsDouble(0.975)});
  }

  private static List<String> doubts(
      ParameterBounds bounds,
      Map<String, Marginal> parameters,
      List<Mode> modes,
      ImportanceSampler.Sampled sampled) {
    Function<Predicate<Marginal>, Optional<String>> those =
        test ->
            parameters.entrySet().stream()
                .filter(one -> test.test(one.getValue()))
                .map(Map.Entry::getKey)
                .reduce((a, b) -> a + ", " + b);
    List<String> doubts = new ArrayList<>();
    those
        .apply(one -> one.atBound && !one.isUninformed())
        .ifPresent(
            names ->
                doubts.add(
                    "The posterior has mass at a bound for "
                        + names
                        + ", so the bound shapes the estimate and its interval. Widen it under"
                        + " free, or under the series' error, if the model allows."));
    those
        .apply(Marginal::isUninformed)
        .ifPresent(
            names ->
                doubts.add(
                    "The posterior is about as wide as the prior for "
                        + names
                        + ", so the data say little there."));
    modes.stream()
        .skip(1)
        .forEach(
            other ->
                doubts.add(
                    "The posterior has a second mode"
                        + bounds.locate(other.point())
                        + ", which is "
                        + Text.rounded(modes.get(0).logPosterior() - other.logPosterior(), 2)
                        + " log points lower. The draws cover both, so a mean may lie between them."
                        + " To keep one, narrow the bounds under free."));
    double failed =
        Arrays.stream(sampled.logLikelihoods())
            .map(value -> Double.isFinite(value) ? 0 : 1)
            .average()
            .orElseThrow();
    if (failed > MANY_FAILED) {
      doubts.add(
          "At "
              + Text.percent(failed)
              + " of the draws the model has no unique stable solution, or the filter breaks down."
              + " They count as impossible.");
    }
    if (sampled.draws().effective() < ImportanceSampler.EFFECTIVE_DRAWS
        && sampled.draws().effective() >= FEW_EFFECTIVE) {
      doubts.add(
          "Only "
              + Math.round(sampled.draws().effective())
              + " draws are effective, so the ends of the intervals are rough. Narrow the bounds"
              + " under free, or give estimate.priors.");
    }
    return doubts;
  }

  /** The posterior means, in the order of the bounds. */
  public double[] point() {
    return parameters.values().stream().mapToDouble(Marginal::estimate).toArray();
  }

  public Posterior withWarningsAfter(List<String> others) {
    return new Posterior(
        method,
        trusted,
        parameters,
        logLikelihood,
        logMarginalLikelihood,
        logMarginalLikelihoodError,
        draws,
        effectiveDraws,
        paretoK,
        table,
        Stream.concat(warnings.stream(), others.stream()).distinct().toList());
  }
}
