package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Impulses, fans and differences between scenarios, against a linear model's closed forms. */
class BrownianExperimentTest {
  /** V = z / (1 + 0.5), and k follows V at the rate d. */
  private static final String MODEL =
      """
      parameter sigma = 0.02, a = 1, d = 2
      shock z: sd sigma, reversion 0.5
      value V guess 0
      state k guess 0.5
      flow V = z - V
      drift k = a + V - d * k
      observe z, V, k
      """;

  private static final String WITH_CHAIN =
      MODEL.replace("a + V", "a + V + y")
          + """
          shock y: states [low, high], values [-0.01, 0.03], rates [[0, 0.25], [0.75, 0]]
          state n guess 1
          drift n = 1 - n
          at switch n = n + 0.01
          observe y, n
          """;

  private static final String NO_STATE =
      """
      shock z: sd 0.02, reversion 0.5
      value V guess 0
      flow V = z - V
      observe z, V
      """;

  @TempDir static Path folder;

  private Map<String, String> cells = Map.of();

  private Product.Ended attempt(String model, String keys, Object... more) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    Path job =
        Files.writeString(
            folder.resolve("job.conf"),
            "model = m.model, solver.steps = 200\n"
                + "experiments.e { years = 2, step = 0.5, paths = 64, method = first-order }\n"
                + "experiments.e { "
                + keys
                + " }");
    return InProcess.run(
        Stream.concat(
                Stream.of("experiment", job, "e", "--out", folder.resolve("run")),
                Arrays.stream(more))
            .toArray());
  }

  private Product.Ended run(String model, String keys, Object... more) throws IOException {
    Product.Ended ended = attempt(model, keys, more).succeeded();
    cells =
        Files.readAllLines(folder.resolve("run/experiments/e/paths.csv")).stream()
            .collect(
                Collectors.toMap(
                    line -> line.substring(0, line.lastIndexOf(',')),
                    line -> line.substring(line.lastIndexOf(',') + 1)));
    return ended;
  }

  private double at(String scenario, String series, double years) {
    return Double.parseDouble(cells.get(scenario + "," + Text.exact(years) + "," + series));
  }

  private double at(String series, double years) {
    return at("baseline", series, years);
  }

  /** Of k, to a unit move of z. */
  private static double response(double t) {
    return t < 0 ? 0 : (Math.exp(-0.5 * t) - Math.exp(-2 * t)) / (1.5 * 1.5);
  }

  private void assertResponse(String series, DoubleUnaryOperator exact) {
    for (double t : new double[] {0.5, 1, 2}) {
      assertThat(at(series, t) - at(series + ":start", 0))
          .as("%s at %s", series, t)
          .isCloseTo(exact.applyAsDouble(t), withinPercentage(0.1));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "impulse.z = 0.01",
        "impulse.z.sd = 0.5, method = network",
        "impulse.z = 0.01, feedback = false",
        "impulse.z = 0.01, start.distribution = [0.6]",
        "impulse.z = 0.01, chance = []",
        "impulse.z = 0.01, chance = [], start = steady, method = perfect-foresight"
      })
  void aResponseIsExactAndHasNoNoise(String keys) throws IOException {
    run(MODEL, keys + ", quantiles = [0.1]");
    assertThat(at("V", 0) - at("V:start", 0)).isCloseTo(0.01 / 1.5, withinPercentage(0.1));
    assertResponse("z", t -> 0.01 * Math.exp(-0.5 * t));
    assertResponse("k", t -> 0.01 * response(t));
    if (keys.contains("chance")) {
      assertThat(cells).doesNotContainKeys("baseline,1,k:se", "baseline,1,k:q10");
    } else {
      assertThat(at("k:se", 1)).isLessThan(1e-6);
      assertThat(at("k:q10", 1)).isCloseTo(at("k", 1), within(1e-5));
    }
  }

  @Test
  void sevenShocksRespondTogether() throws IOException {
    StringBuilder model =
        new StringBuilder(
            "value V guess 0\nflow V = z1 + z2 + z3 + z4 + z5 + z6 + z7 - V\nobserve V\n");
    StringBuilder keys = new StringBuilder("method = network");
    for (int k = 1; k <= 7; k++) {
      model.append("shock z%d: sd %s, reversion %s\n".formatted(k, 0.01 * k, 0.3 * k));
      keys.append(", impulse.z%d.sd = 0.5".formatted(k));
    }
    run(model.toString(), keys.toString());
    assertResponse(
        "V",
        t ->
            IntStream.rangeClosed(1, 7)
                .mapToDouble(k -> 0.005 * k * Math.exp(-0.3 * k * t) / (1 + 0.3 * k))
                .sum());
    assertThat(at("V:se", 1)).isLessThan(1e-6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"chance = [z]", "chance = [], start = steady, method = perfect-foresight"})
  void anImposedPathIsASeriesOfSurprises(String keys) throws IOException {
    run(MODEL, keys + ", impulse.z.path = [0.01, 0.02, 0.005]");
    assertResponse("z", t -> t < 1 ? 0.02 : 0.005 * Math.exp(-0.5 * (t - 1)));
    double decay = Math.exp(-0.25);
    assertResponse(
        "k",
        t ->
            0.01 * response(t)
                + (0.02 - 0.01 * decay) * response(t - 0.5)
                + (0.005 - 0.02 * decay) * response(t - 1));
  }

  @Test
  void aShockIsRandomAgainAfterItsPath() throws IOException {
    run(MODEL + "observe square = z^2", "impulse.z.path = [0.01, 0.01, 0.01]");
    assertThat(at("square:se", 1)).isLessThan(1e-10);
    assertThat(at("square:se", 1.5)).isGreaterThan(1e-6);
  }

  /** The larger ensemble runs on Spark. */
  @ParameterizedTest
  @ValueSource(strings = {"step = 1, paths = 10000", "step = 0.05, paths = 9999"})
  void aFanHasTheShocksVarianceAtAnyStep(String keys) throws IOException {
    run(
        MODEL + "observe zz = z^2, kk = (k - 0.5)^2",
        keys + ", years = 1, start = steady, quantiles = [0.8413]");
    double variance = 4e-4 * (1 - Math.exp(-1));
    assertThat(at("zz", 1)).isCloseTo(variance, within(3.5 * at("zz:se", 1)));
    assertThat(at("z:q84.13", 1)).isCloseTo(Math.sqrt(variance), withinPercentage(5));
    assertThat(at("z:se", 1)).isCloseTo(Math.sqrt(variance) / 100, withinPercentage(5));
    double ofStock =
        4e-4
            * IntStream.range(0, 1000)
                .mapToDouble(s -> Math.pow(response((s + 0.5) / 1000), 2) / 1000)
                .sum();
    assertThat(at("kk", 1)).isCloseTo(ofStock, withinPercentage(5));
  }

  @Test
  void aDifferenceIsOnCommonShocksAndAReformStartsWhereTheOtherStood() throws IOException {
    run(
        MODEL,
        """
        units = [level, deviation, percent-change, percent-of-start]
        scenarios {
          a-reform { set.parameters.a = 1.2, start.like = plain, against = plain, method = network }
          at-rest { set.parameters.a = 1.2, against = plain, paths = 10000 }
          plain {}
        }\
        """);
    double gap = 0.1 * (1 - Math.exp(-2));
    assertThat(at("a-reform", "k", 1))
        .isCloseTo(gap, withinPercentage(0.1))
        .isEqualTo(at("a-reform", "k:deviation", 1));
    assertThat(at("a-reform", "k:percent-change", 1))
        .isCloseTo(200 * gap, withinPercentage(0.1))
        .isEqualTo(at("a-reform", "k:percent-of-start", 1));
    assertThat(at("a-reform", "k:se", 1)).isLessThan(0.01 * at("plain", "k:se", 1));
    assertThat(at("at-rest", "k", 1)).isCloseTo(0.1, withinPercentage(0.1));
    assertThat(at("at-rest", "k:start", 0)).isEqualTo(at("plain", "k:start", 0));
    assertThat(folder.resolve("run/report.html")).content().contains("its difference from plain");
  }

  @Test
  void bothScenariosOfADifferenceMoveWithTheEstimate() throws IOException {
    Path targets =
        Files.writeString(folder.resolve("targets.csv"), "moment,value,se\nk,0.5,0.01\n");
    run(
        MODEL,
        "scenarios { plain {}, reform { set.parameters.d = 4, start.like = plain, against = plain }"
            + " }",
        "--at",
        "estimate",
        "--set",
        "free.a=[0.8,1.2]",
        "--set",
        "targets=\"" + targets + "\"",
        "--set",
        "sweep.draws=300",
        "--set",
        "simulation.years=100");
    // k starts at a / 2, and the reform takes it to a / 4.
    double share = 0.5 * (1 - Math.exp(-2));
    assertThat(at("reform", "k:upper", 0.5) - at("reform", "k", 0.5))
        .isCloseTo(1.96 * 0.01 * share, withinPercentage(3));
  }

  @Test
  void aChainWithNoPathStaysAtASteadyStartAndIsOtherwiseDrawn() throws IOException {
    run(
        WITH_CHAIN,
        """
        paths = 400
        scenarios {
          steady.start.steady = high
          drawn {}
          given.start.distribution = [0.5, 1]
          struck.impulse.z = 0.01
          brownian { start.steady = high, chance = [z] }
          chain { start.steady = high, chance = [low, high] }
        }\
        """);
    assertThat(at("steady", "y", 0)).isCloseTo(0.03, within(1e-7));
    assertThat(at("steady", "y", 1))
        .isCloseTo(0.03 * Math.exp(-1), within(3.5 * at("steady", "y:se", 1)));
    assertThat(at("drawn", "y", 0)).isCloseTo(0, within(2e-4));
    assertThat(at("drawn", "n", 0)).isCloseTo(at("drawn", "n:start", 0), within(1e-6));
    assertThat(at("given", "y:start", 0)).isCloseTo(0, within(1e-7));
    assertThat(at("struck", "k", 1) - at("struck", "k:start", 0))
        .isCloseTo(0.01 * response(1), withinPercentage(0.1));
    assertThat(at("brownian", "y", 1)).isCloseTo(0.03, within(1e-7));
    assertThat(at("brownian", "z", 1)).isNotZero().isCloseTo(at("steady", "z", 1), within(1e-6));
    assertThat(at("chain", "y", 1)).isEqualTo(at("steady", "y", 1));
    assertThat(at("chain", "z:se", 1)).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"start = ergodic", "start = steady", "start.steady = true"})
  void aModelNeedsNoDistribution(String start) throws IOException {
    run(NO_STATE, start + ", impulse.z = 0.01");
    assertResponse("V", t -> 0.01 * Math.exp(-0.5 * t) / 1.5);
  }

  @Test
  void theRegionIsWidenedToAnImpulseBeyondIt() throws IOException {
    assertThat(run(NO_STATE, "impulse.z.sd = 40, method = network").err())
        .contains("solve for the start of baseline");
    assertResponse("V", t -> 0.8 * Math.exp(-0.5 * t) / 1.5);
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        Arguments.of(MODEL, "impulse.zz = 1", "Did you mean z?"),
        Arguments.of(WITH_CHAIN, "impulse.y = 1", "A shock that has states takes no impulse"),
        Arguments.of(MODEL, "impulse.z.sd = 1, set.parameters.sigma = 0", "because its sd is 0"),
        Arguments.of(MODEL, "impulse.z = [1]", "either sd or path"),
        Arguments.of(MODEL, "impulse.z { sd = 1, path = [1] }", "either sd or path"),
        Arguments.of(MODEL, "impulse.z.path = [1, 1, 1, 1, 1, 1]", "from 1 to 5 numbers"),
        Arguments.of(
            NO_STATE.replace("z", "zeta"), "impulse { zeta = 1, ζ = 1 }", "one shock twice"),
        Arguments.of(MODEL, "chance = [k]", "neither an aggregate state nor a Brownian shock"),
        Arguments.of(MODEL, "impulse.z = 1, method = perfect-foresight", "chance = []"),
        Arguments.of(
            MODEL.replace("reversion 0.5", "reversion 90"),
            "years = 400",
            "increments of the Brownian shocks"),
        Arguments.of(NO_STATE, "start.distribution = [1]", "has no distribution or state"),
        Arguments.of(
            NO_STATE, "start { steady = true, factor = 2 }", "has no distribution or state"),
        Arguments.of(WITH_CHAIN, "start = steady", "which state's steady state"),
        Arguments.of(
            WITH_CHAIN.replace("0.25], [0.75", "0], [0"),
            "start.distribution = [0.5, 1]",
            "no unique stationary distribution to draw"),
        Arguments.of(
            MODEL, "scenarios { a.against = b, b.against = a }", "does not depend on this one"),
        Arguments.of(
            MODEL, "scenarios { a {}, b.against = a, c.against = b }", "itself a difference"),
        Arguments.of(MODEL, "scenarios.a.start.like = b", "must name another scenario"),
        Arguments.of(
            "index j = 2\n" + NO_STATE + "state k[j] guess 1\ndrift k = 1 - k",
            "scenarios { a {}, b { set.grid.j = 3, start.like = a } }",
            "another shape"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void badKeysAreRefusedBeforeSolving(String model, String keys, String advice) throws IOException {
    Product.Ended ended = attempt(model, keys);
    assertThat(ended.status()).as(ended.err()).isEqualTo(2);
    assertThat(ended.err()).contains("job.conf", advice).doesNotContain("solve:");
  }
}
