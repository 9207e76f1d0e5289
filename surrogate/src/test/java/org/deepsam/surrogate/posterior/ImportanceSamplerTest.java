package org.deepsam.surrogate.posterior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Progress;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.filter.Diagnostics;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.solver.economy.ParameterBounds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The priors, the mode and the sampler, on likelihoods whose posterior has a closed form. */
class ImportanceSamplerTest {
  private static final Progress QUIET = (done, all) -> {};

  /** Normal data with unit variance, whose mean is a function of the one parameter. */
  private static Posterior posterior(Prior prior, double mean, DoubleUnaryOperator model) {
    Function<List<double[]>, List<Likelihood.Value>> likelihood =
        points ->
            points.stream()
                .map(
                    point -> {
                      double[] densities =
                          Vectors.tabulate(
                              100,
                              t ->
                                  -Math.pow(
                                          mean + (t % 2 * 2 - 1) - model.applyAsDouble(point[0]), 2)
                                      / 2);
                      return new Likelihood.Value(StatUtils.sum(densities), densities, -1);
                    })
                .toList();
    ParameterBounds bounds =
        new ParameterBounds(List.of("a"), new double[] {prior.low()}, new double[] {prior.high()});
    List<Mode> modes =
        new ModeSearch(likelihood, List.of(prior))
            .find(bounds, 1, QUIET, entry -> new UntrustedResultException("none"));
    return Posterior.of(
        "linear",
        bounds,
        List.of(prior),
        modes,
        ImportanceSampler.run(
            List.of(prior),
            modes,
            400,
            1,
            (round, points) ->
                likelihood.apply(points).stream().mapToDouble(Likelihood.Value::total).toArray(),
            QUIET),
        new Diagnostics(0, List.of(), List.of()),
        "");
  }

  @Test
  void aNormalPriorGivesTheConjugatePosterior() {
    Posterior posterior = posterior(new Prior(Prior.Family.NORMAL, 0, 0.1, -2, 2), 0.4, a -> a);
    Posterior.Marginal a = posterior.parameters().get("a");
    assertThat(a.mode()).isCloseTo(0.2, within(0.01));
    assertThat(a.estimate()).isCloseTo(0.2, within(0.01));
    assertThat(a.se()).isCloseTo(Math.sqrt(0.005), withinPercentage(8));
    assertThat(posterior.logMarginalLikelihood())
        .isCloseTo(-50 - 4 - Math.log(2) / 2, within(0.05));
    assertThat(posterior.warnings()).isEmpty();
  }

  @Test
  void bothModesAreSampledAndNamed() {
    Posterior posterior = posterior(Prior.uniform(-2, 2), 1, a -> a * a);
    assertThat(posterior.parameters().get("a").estimate()).isCloseTo(0, within(0.1));
    assertThat(posterior.warnings()).anyMatch(warning -> warning.contains("second mode"));
  }

  @Test
  void aBoundThatBindsAndDataThatSayNothingAreNamed() {
    assertThat(posterior(Prior.uniform(0.1, 1), 1.1, a -> a).warnings())
        .singleElement()
        .asString()
        .contains("mass at a bound for a");
    assertThat(posterior(Prior.uniform(0.1, 1), 0, a -> 0).warnings())
        .singleElement()
        .asString()
        .contains("as wide as the prior");
  }

  @Test
  void weightsThatAFewDrawsRuleAreNotTrusted() {
    SplittableRandom random = new SplittableRandom(1);
    List<Prior> priors = List.of(Prior.uniform(0, 1));
    List<Mode> modes =
        List.of(new Mode(new double[] {0.5}, new double[] {0.5}, new double[][] {{0.01}}, 0, 0));
    Posterior posterior =
        Posterior.of(
            "linear",
            new ParameterBounds(List.of("a"), new double[] {0}, new double[] {1}),
            priors,
            modes,
            ImportanceSampler.run(
                priors,
                modes,
                400,
                1,
                (round, points) ->
                    Vectors.tabulate(
                        points.size(), k -> k % 10 == 0 ? Double.NaN : 6 * random.nextGaussian()),
                QUIET),
            new Diagnostics(0, List.of(), List.of()),
            "");
    assertThat(posterior.trusted()).isFalse();
    assertThat(posterior.warnings().get(0)).contains("cannot be trusted", "Pareto");
    assertThat(posterior.warnings()).anyMatch(warning -> warning.contains("count as impossible"));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.9})
  void paretosKIsTheShapeOfTheTail(double shape) {
    double[] logs = Vectors.tabulate(4000, k -> -shape * Math.log((k + 0.5) / 4000));
    assertThat(Draws.of(Collections.nCopies(logs.length, new double[1]), logs).paretoK())
        .isCloseTo(shape, within(0.05));
  }

  @ParameterizedTest
  @EnumSource(names = {"NORMAL", "BETA", "GAMMA", "INVERSE_GAMMA"})
  void aPriorHasItsMeanAndStandardDeviation(Prior.Family family) {
    Prior.Cut cut = new Prior(family, 0.4, 0.08, 0, 3).cut();
    double[] nodes = Vectors.tabulate(3000, k -> (k + 0.5) / 1000);
    double[] mass =
        Arrays.stream(nodes).map(x -> Math.exp(cut.logDensity().applyAsDouble(x)) / 1000).toArray();
    assertThat(StatUtils.sum(mass)).isCloseTo(1, within(1e-5));
    assertThat(Vectors.dot(mass, nodes)).isCloseTo(0.4, within(1e-4));
    assertThat(
            Math.sqrt(
                Vectors.dot(mass, Arrays.stream(nodes).map(x -> Math.pow(x - 0.4, 2)).toArray())))
        .isCloseTo(0.08, within(1e-4));
    assertThat(StatUtils.sum(mass, 0, (int) Math.round(1000 * cut.quantile().applyAsDouble(0.3))))
        .isCloseTo(0.3, within(0.005));
  }
}
