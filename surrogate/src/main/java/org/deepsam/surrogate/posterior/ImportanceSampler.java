package org.deepsam.surrogate.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;

/**
 * Draws in rounds from Student t distributions, one for each mode, which are fitted anew after each
 * round. Every draw is weighed against the mixture of all of them.
 */
public final class ImportanceSampler {
  public static final int EFFECTIVE_DRAWS = 400;
  static final double LARGEST_K = 0.7;
  private static final int ROUND = 320;
  private static final int MAX_ROUNDS = 16;

  /** A proposal that has fewer of its draws than one in so many within the bounds is given up. */
  private static final int MAX_TRIES = 2000;

  /** The log likelihood at each point of a round, which is not finite where there is none. */
  public interface Evaluator {
    double[] at(int round, List<double[]> points);
  }

  /**
   * The result.
   *
   * @param logLikelihoods of each draw
   * @param evidence the log marginal likelihood
   */
  public record Sampled(
      Draws draws, double[] logLikelihoods, double evidence, double evidenceError) {}

  /** With the number of its draws, those outside the bounds included. */
  private record Proposal(StudentT distribution, int count) {}

  private final PriorSpace space;
  private final List<Mode> modes;
  private final List<StudentT> peaks;
  private final List<Proposal> proposals = new ArrayList<>();
  private final List<double[]> units = new ArrayList<>();
  private double[] logLikelihoods = {};
  private double[] logWeights = {};

  private ImportanceSampler(List<Prior> priors, List<Mode> modes) {
    space = new PriorSpace(priors);
    this.modes = modes;
    peaks =
        modes.stream().map(mode -> new StudentT(mode.unit(), covariance(mode).times(1.2))).toList();
  }

  private static Dense covariance(Mode mode) {
    return Dense.ofRows(List.of(mode.covariance()));
  }

  /** Goes on until the draws are worth so many independent ones, and no few of them rule. */
  public static Sampled run(
      List<Prior> priors,
      List<Mode> modes,
      int effective,
      long seed,
      Evaluator likelihood,
      Progress progress) {
    ImportanceSampler sampler = new ImportanceSampler(priors, modes);
    for (int round = 0; ; round++) {
      Sampled sampled = sampler.round(round, Seeds.stream(seed, "posterior " + round), likelihood);
      Draws draws = sampled.draws;
      if (round + 1 == MAX_ROUNDS
          || (round > 0 && draws.effective() >= effective && draws.paretoK() <= LARGEST_K)) {
        return sampled;
      }
      progress.report(Math.min(effective - 1, (int) draws.effective()), effective);
    }
  }

  private Sampled round(int round, SplittableRandom random, Evaluator likelihood) {
    List<double[]> fresh = new ArrayList<>();
    for (int m = 0; m < modes.size(); m++) {
      StudentT proposal = round == 0 ? peaks.get(m) : fitted(m);
      int count = 0;
      for (; fresh.size() < (m + 1) * ROUND / modes.size() && count < MAX_TRIES * ROUND; count++) {
        Optional.of(proposal.draw(random)).filter(PriorSpace::contains).ifPresent(fresh::add);
      }
      proposals.add(new Proposal(proposal, count));
    }
    units.addAll(fresh);
    logLikelihoods =
        Vectors.concat(
            logLikelihoods,
            Arrays.stream(likelihood.at(round, fresh.stream().map(space::point).toList()))
                .map(value -> Double.isFinite(value) ? value : Double.NEGATIVE_INFINITY)
                .toArray());
    logWeights =
        Vectors.tabulate(
            units.size(),
            k ->
                logLikelihoods[k]
                    + space.logDensity(units.get(k))
                    - logSum(
                        proposals.stream()
                            .mapToDouble(
                                one ->
                                    Math.log(one.count) + one.distribution.logDensity(units.get(k)))
                            .toArray()));
    if (Arrays.stream(logWeights).noneMatch(Double::isFinite)) {
      throw new UntrustedResultException(
          "the likelihood could not be computed at any draw around the mode. Narrow the bounds"
              + " under free, or leave extreme dates out with data.exclude.");
    }
    Draws draws = Draws.of(units.stream().map(space::point).toList(), logWeights);
    return new Sampled(
        draws,
        logLikelihoods,
        logSum(logWeights),
        Math.sqrt(
            Math.max(
                0,
                1 / draws.effective() - 1.0 / proposals.stream().mapToInt(Proposal::count).sum())));
  }

  /** To the draws nearest one mode. Their weights are tempered until enough of them count. */
  private StudentT fitted(int mode) {
    int[] own =
        IntStream.range(0, units.size())
            .filter(
                k ->
                    Double.isFinite(logWeights[k])
                        && peaks.stream()
                            .allMatch(
                                other ->
                                    other.logDensity(units.get(k))
                                        <= peaks.get(mode).logDensity(units.get(k))))
            .toArray();
    int needed = 20 + 5 * space.size();
    if (own.length <= needed) {
      return peaks.get(mode);
    }
    Draws tempered =
        Stream.iterate(1.0, power -> 0.8 * power)
            .map(
                power ->
                    Draws.of(
                        Arrays.stream(own).mapToObj(units::get).toList(),
                        Arrays.stream(own).mapToDouble(k -> power * logWeights[k]).toArray()))
            .filter(draws -> draws.effective() >= needed)
            .findFirst()
            .orElseThrow();
    return new StudentT(tempered.mean(), tempered.covariance());
  }

  private static double logSum(double[] logs) {
    double largest = StatUtils.max(logs);
    return largest + Math.log(Arrays.stream(logs).map(log -> StrictMath.exp(log - largest)).sum());
  }
}
