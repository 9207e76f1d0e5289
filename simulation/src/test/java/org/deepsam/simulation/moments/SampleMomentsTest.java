package org.deepsam.simulation.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.descriptive.moment.Skewness;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.junit.jupiter.api.Test;

/** Moments of one sample, against a statistics library. */
class SampleMomentsTest {
  private static final MomentParser PARSER = new MomentParser(List.of("U", "V"));
  private static final int N = 120;
  private final double[] u = new double[N];
  private final double[] v = new double[N];

  SampleMomentsTest() {
    SplittableRandom random = new SplittableRandom(1);
    double state = 0;
    for (int t = 0; t < N; t++) {
      state = 0.9 * state + 0.1 * random.nextGaussian();
      u[t] = Math.exp(state);
      v[t] = Math.exp(-state + 0.1 * random.nextGaussian());
    }
  }

  private double of(String moment, Sampling sampling) {
    return MomentCalculator.ofSample(
            List.of(PARSER.parse(moment, "")), Map.of("U", u, "V", v), sampling)
        .get(0)
        .values()[0];
  }

  private void assertMoment(String moment, double expected) {
    assertThat(of(moment, Sampling.CONTINUOUS)).as(moment).isCloseTo(expected, within(1e-10));
  }

  @Test
  void expressionsDifferencesAndLags() {
    assertMoment("mean(V/U)", StatUtils.mean(Vectors.tabulate(N, t -> v[t] / u[t])));
    assertMoment("V/U", StatUtils.mean(v) / StatUtils.mean(u));
    assertMoment(
        "var(log(V/U))", StatUtils.variance(Vectors.tabulate(N, t -> Math.log(v[t] / u[t]))));
    assertMoment(
        "sd(diff log U)",
        Math.sqrt(StatUtils.variance(Vectors.tabulate(N - 1, t -> Math.log(u[t + 1] / u[t])))));
    assertMoment(
        "mean(growth U)", StatUtils.mean(Vectors.tabulate(N - 1, t -> u[t + 1] / u[t] - 1)));
    double earlier =
        new PearsonsCorrelation().correlation(Arrays.copyOfRange(u, 3, N), Arrays.copyOf(v, N - 3));
    assertMoment("corr(U,V,0.25)", earlier);
    assertMoment("corr(V,U,-1/4)", earlier);
    assertMoment(
        "autocorr(U,1/12)",
        new PearsonsCorrelation()
            .correlation(Arrays.copyOfRange(u, 1, N), Arrays.copyOf(u, N - 1)));
    assertMoment("cov(U,V)", new Covariance().covariance(u, v));
    assertMoment("slope(V,U)", new Covariance().covariance(u, v) / StatUtils.variance(u));
    assertMoment("skewness(U)", new Skewness().evaluate(u) * (N - 2) / Math.sqrt(N * (N - 1.0)));
  }

  @Test
  void hamiltonsFilterLeavesTheResidualsOfATwoYearForecast() {
    OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression();
    regression.newSampleData(
        Arrays.copyOfRange(u, 11, N),
        IntStream.range(11, N)
            .mapToObj(t -> Arrays.copyOfRange(u, t - 11, t - 7))
            .toArray(double[][]::new));
    assertThat(of("var(U)", new Sampling(3, 0, true, false)))
        .isCloseTo(StatUtils.variance(regression.estimateResiduals()), within(1e-8));
  }

  @Test
  void aReleasedSpellingThatMisleadsEarnsAWarning() {
    assertThat(MomentParser.doubt("log V/U", PARSER.parse("log V/U", "")))
        .get()
        .asString()
        .contains("mean(log V)/mean(U)", "log(V/U)");
  }

  @Property(tries = 500, seed = "1")
  void anyTextIsAMomentThatReadsBackOrAClearError(
      @ForAll @Size(max = 9) List<@IntRange(max = 15) Integer> picks) {
    String[] words = {
      "U", "V", "(", ")", "sd(", "corr(", "log ", "diff ", ",", "/", "-", "*", "2", "1/12", "+",
      "mean("
    };
    String text = picks.stream().map(pick -> words[pick]).collect(Collectors.joining());
    Moment moment;
    try {
      moment = PARSER.parse(text, "here");
    } catch (BadInputException e) {
      assertThat(e).hasMessageStartingWith("here: unknown moment");
      return;
    }
    assertThat(PARSER.parse(moment.toString(), "")).isEqualTo(moment);
  }
}
