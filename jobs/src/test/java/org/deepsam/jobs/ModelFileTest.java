package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a model file means, against the same models in Java and against closed forms. */
class ModelFileTest {
  @TempDir Path folder;

  static Job job(Path conf, String... overrides) {
    Inputs inputs = InProcess.HOST.inputs();
    return Job.read(
        new ConfigSettings(ConfigLoader.load(conf.toString(), List.of(overrides), inputs)), inputs);
  }

  private Path conf(String model) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    return Files.writeString(folder.resolve("job.conf"), "model = m.model");
  }

  private static Map<String, Object> steady(Economy economy, int state) {
    return economy
        .observables()
        .split(
            SteadyStates.inState(economy, state).require(economy.configuredPoint()).observables());
  }

  private ToDoubleFunction<String> steady(String model) throws IOException {
    Map<String, Object> found = steady(job(conf(model)).economy(), 0);
    return name -> (Double) found.get(name);
  }

  @ParameterizedTest
  @CsvSource({
    "ojs-text, ojs",
    "krusell-smith-text, textbook/savers",
    "huggett, textbook/huggett",
    "job-ladder, textbook/ladder",
    "epidemic, textbook/epidemic"
  })
  void theGalleryHasTheSteadyStatesAndRatesOfItsJavaTwins(String text, String java) {
    Economy written = job(InProcess.conf(text)).economy();
    Economy twin = Fixtures.economy(java);
    double[] found = SteadyStates.inState(written, 0).require(written.configuredPoint()).unknowns();
    assertThat(found)
        .containsExactly(
            SteadyStates.inState(twin, 0).require(twin.configuredPoint()).unknowns(), within(1e-9));
    assertThat(written.process().generator().get(0, 1))
        .isCloseTo(twin.process().generator().get(0, 1), within(1e-12));
  }

  /** An Ornstein-Uhlenbeck process with variance s²/2k, whose discounted mean is x/(ρ + k). */
  @Test
  void driftAndDiffusionOnAnUnevenGridHaveTheirClosedForms() throws IOException {
    ToDoubleFunction<String> found =
        steady(
            """
            index x = grid(-5, 5, 201, 1.2)
            value V[x] guess 0
            distribution g[x] total 1
            move x: drift -0.5 * x, variance 1
            flow V = x - 0.1 * V
            observe variance = sum(x² * g), slope = (V[first + 120] - V[last - 100]) / (x[first + 120] - x[last - 100]), tail = quantile(x, g, 0.975)
            """);
    // Upwind differences add about half a step's worth of diffusion.
    assertThat(found.applyAsDouble("variance")).isCloseTo(1, within(0.03));
    assertThat(found.applyAsDouble("slope")).isCloseTo(1 / 0.6, within(1e-3));
    assertThat(found.applyAsDouble("tail")).isCloseTo(1.96, within(0.05));
  }

  /** Ages are exponential, with a Gini coefficient of one half. */
  @Test
  void entryExitAndInequalityHaveTheirClosedForms() throws IOException {
    ToDoubleFunction<String> found =
        steady(
            """
            index age = grid(0, 12, 241)
            value V[age] guess 1
            distribution g[age] total 1
            move age: up 1
            exit: at rate 1, value 3
            entry: at rate age == 0
            flow V = 1 - V
            moving = age * sum(g)
            observe worth = V[first], G = gini(age, g), top = topshare(age, g, 0.1), median = quantile(age, g, 0.5)
            observe G2 = gini(moving, g), top2 = topshare(moving, g, 0.1), median2 = quantile(moving, g, 0.5)
            """);
    assertThat(found.applyAsDouble("worth")).isCloseTo(2, within(1e-9));
    // On the grid they are geometric, with the ratio 1/1.05.
    assertThat(found.applyAsDouble("G"))
        .isCloseTo(1 / (1 + 1 / 1.05), within(1e-4))
        .isCloseTo(found.applyAsDouble("G2"), within(1e-9));
    assertThat(found.applyAsDouble("top"))
        .isCloseTo(0.1 * (1 + Math.log(10)), within(0.01))
        .isCloseTo(found.applyAsDouble("top2"), within(1e-9));
    assertThat(found.applyAsDouble("median"))
        .isCloseTo(Math.log(2), within(0.05))
        .isCloseTo(found.applyAsDouble("median2"), within(0.05));
  }

  @Test
  void severalUnknownsShocksAndTablesFitTogether() throws IOException {
    Files.writeString(folder.resolve("rates.csv"), "from;a;b\na;0;0,2\nb;0,6;0\n");
    Economy economy =
        job(conf(
                """
                index h = [a, b]
                index k = h
                shock z: states [bad, good], values [1, 2], rates [[-1, 1], [3, -3]]
                shock y: sd 0.1, reversion 0.5, mean 1, 3 states
                Q[h, k] = "rates.csv"
                pay[z, h] = [[1, 2], [3, 4]]
                value V[h] guess 1
                value W guess 1
                distribution g[h] total 2
                state K guess -1
                price p[h] guess 1, clears p = z * pay
                jump h: to k at rate Q
                flow V = p - V
                flow W = y * (z == good) - W
                drift K = -3 - K
                at switch K = K * (1 + (next(z) == bad))
                observe ga = g[a], Vb = V[b], W, K
                """))
            .economy();
    assertThat(economy.stateNames()).startsWith("bad-y1", "bad-y2").hasSize(6);
    assertThat(economy.stationary().shares())
        .containsExactly(
            new double[] {3 / 16.0, 6 / 16.0, 3 / 16.0, 1 / 16.0, 2 / 16.0, 1 / 16.0},
            within(1e-9));
    Map<String, Object> found = steady(economy, 5);
    assertThat(
            Stream.of("ga", "Vb", "W", "K").mapToDouble(name -> (Double) found.get(name)).toArray())
        .containsExactly(
            new double[] {1.5, 8 - 2 * 0.6 / 1.8, 1 + 0.1 * Math.sqrt(2), -3}, within(1e-9));
    assertThat(steady(Economy.parse(economy.definition()), 5)).isEqualTo(found);
  }

  @Test
  void aSumAtASwitchIsNotOverTheStatesThatMayFollow() throws IOException {
    Economy economy =
        job(conf(
                """
                index h = 2
                shock z: states [bad, good], rates [[0, 1], [1, 0]]
                value J guess 1
                state K[h] guess 1
                flow J = 1 - J
                drift K = h - K
                at switch K = K - sum(0.1 * (next(z) == bad) * K) - mean((next(z) == bad) * K)
                observe J
                """))
            .economy();
    BiFunction<Integer, Integer, double[]> shift =
        (from, to) ->
            economy
                .terms(
                    Node.constant(1),
                    Node.constant(1, 2),
                    Node.constant(Vectors.oneHot(2, from)),
                    Node.constant())
                .switchShifts()
                .get(to)
                .values();
    assertThat(shift.apply(1, 0)).containsExactly(new double[] {-1.8, -1.8}, within(1e-12));
    assertThat(shift.apply(0, 1)).containsExactly(new double[] {0, 0}, within(1e-12));
  }

  @Test
  void aFreeSpeedScalesTheChain() {
    Economy economy = job(InProcess.conf("shimer-2005"), "free.reversion=[0.01,0.05]").economy();
    assertThat(economy.process().chainAt(new double[] {0.04}).rate(0, 1))
        .isCloseTo(0.04 * 15, within(1e-12));
  }

  @Test
  void aNewFolderEstimatesAndOnlyAChangeOfMeaningRedoesTheSolution() throws IOException {
    Path own = folder.resolve("my model");
    InProcess.run("new", own).succeeded();
    assertThat(InProcess.run("new", own).status()).isEqualTo(2);
    Path run = folder.resolve("run");
    JsonNode estimate =
        InProcess.run("estimate", own.resolve("job.conf"), "--out", run, "--json").json();
    assertThat(estimate.at("/moments/mean(u)/model").doubleValue()).isCloseTo(0.068, within(1e-6));
    assertThat(run.resolve("report.html"))
        .content()
        .contains("flow S  = p - b - (r + s + beta * f) * S");
    Path model = own.resolve("search.model");
    String text = Files.readString(model);
    Files.delete(model);
    assertThat(
            InProcess.run("simulate", run, "--moment=p", "--json")
                .json()
                .at("/moments/mean(p)")
                .doubleValue())
        .isCloseTo(1, within(0.01));
    for (String edited :
        List.of(text.replace("beta", "β") + "# a comment", text.replace("1e-9", "1e-8"))) {
      Files.writeString(model, edited);
      InProcess.run("solve", own.resolve("job.conf"), "--out", run).succeeded();
      assertThat(Product.stage(run, "solve").get("reused").asBoolean())
          .isEqualTo(edited.contains("β"));
    }
  }

  static Stream<String> starters() {
    return Product.find(Product.HOME.resolve("conf/models"), ".*").stream()
        .map(file -> file.getFileName().toString().replace(".model", ""));
  }

  @ParameterizedTest
  @MethodSource("starters")
  void everyExampleStartsAValidJob(String example) {
    InProcess.run("new", folder, "--from", example).succeeded();
    assertThat(
            InProcess.run("check", folder.resolve("job.conf"), "--json")
                .json()
                .get("free")
                .intValue())
        .isPositive();
  }

  @Test
  void theManualsModelsHaveSteadyStates() throws IOException {
    String[] models =
        StringUtils.substringsBetween(
            Files.readString(Product.HOME.resolve("docs/language.md")), "```model\n", "```");
    assertThat(models).hasSizeGreaterThan(3);
    for (String model : models) {
      assertThat(InProcess.run("steady-state", conf(model)).succeeded().err())
          .doesNotContain("warning");
    }
  }

  @Test
  @Tag("slow")
  void shimersTableThreeComesOut() {
    InProcess.run("solve", InProcess.conf("shimer-2005"), "--out", folder).succeeded();
    Map<String, Double> published =
        Map.of(
            "sd(log u)",
            0.009,
            "sd(log v)",
            0.027,
            "sd(log theta)",
            0.035,
            "sd(log f)",
            0.010,
            "sd(log p)",
            0.020,
            "autocorr(log u,0.25)",
            0.939,
            "corr(log u,log v)",
            -0.927);
    JsonNode found =
        InProcess.run(
                Stream.concat(
                        Stream.of("simulate", folder, "--json"),
                        published.keySet().stream().map(moment -> "--moment=" + moment))
                    .toArray())
            .json()
            .get("moments");
    System.out.println(found);
    published.forEach(
        (moment, value) ->
            assertThat(found.get(moment).doubleValue())
                .as(moment)
                .isCloseTo(value, withinPercentage(5)));
  }

  @Test
  @Tag("slow")
  void ahnAndMollsInterestRateComesOut() {
    assertThat((Double) steady(job(InProcess.conf("aiyagari-text")).economy(), 0).get("r"))
        .isCloseTo(0.04538, within(5e-6));
  }

  @Test
  @Tag("slow")
  void theLabourModelHasTheSameMomentsAsText() {
    for (String conf : List.of("ojs", "ojs-text")) {
      InProcess.run(
              "solve",
              InProcess.conf(conf),
              "--out",
              folder.resolve(conf),
              "--set=free=null",
              "--set=solver.steps=4000")
          .succeeded();
    }
    JsonNode ofText =
        InProcess.run("simulate", folder.resolve("ojs-text"), "--json").json().get("moments");
    List<Object> command = new ArrayList<>(List.of("simulate", folder.resolve("ojs"), "--json"));
    ofText.fieldNames().forEachRemaining(moment -> command.add("--moment=" + moment));
    JsonNode builtIn = InProcess.run(command.toArray()).json().get("moments");
    assertThat(ofText.size()).isGreaterThan(30);
    ofText
        .fields()
        .forEachRemaining(
            moment ->
                assertThat(moment.getValue().doubleValue())
                    .as(moment.getKey())
                    .isCloseTo(
                        builtIn.get(moment.getKey()).doubleValue(), within(1e-3 * scale(moment))));
  }

  @Test
  void conditionsAndLargeBoundsAreExact() throws IOException {
    ToDoubleFunction<String> found =
        steady(
            """
            index e = [0, 1]
            value V guess 1
            distribution g[e] guess 1
            flow V = 4.5 - V
            drift g = 1 + e - g
            observe chosen = if(V, 1, 0), either = V or V, capped = min(V, 1e20), employed = g[1]
            """);
    assertThat(Stream.of("chosen", "either", "capped", "employed").mapToDouble(found).toArray())
        .containsExactly(new double[] {1, 1, 4.5, 2}, within(1e-9));
  }

  /**
   * Crashes last a month, and another shock switches meanwhile. In the mean, (1 − n) = (0.05 +
   * 0.1·crashes)·n.
   */
  @Test
  void briefStatesMakeTheirJumpsOnceInTheLongRunAndInSamples() throws IOException {
    Path conf =
        conf(
            """
            shock z: states [normal, crash], rates [[0, 0.5], [12, 0]]
            shock y: sd 0.01, reversion 6, 2 states
            value J guess 0.5
            distribution n guess 0.9
            flow J = 0.2 * (1 + y) - 2 * J
            drift n = 1 - 1.05 * n
            at switch n = n * (1 - 0.1 * (next(z) == crash))
            observe u = 1 - n, J
            """);
    for (String sampling : List.of("sampling=null", "sampling.years=30")) {
      InProcess.run("solve", conf, "--out", folder.resolve("run"), "--set", sampling).succeeded();
      assertThat(
              InProcess.run("simulate", folder.resolve("run"), "--moment=u", "--json")
                  .json()
                  .at("/moments/mean(u)")
                  .doubleValue())
          .as(sampling)
          .isCloseTo(1 - 1 / (1.05 + 0.1 * 0.48), withinPercentage(1));
    }
    // Only the samples near a crash have this logarithm.
    InProcess.run("solve", conf, "--out", folder.resolve("run"), "--set=sampling.years=1")
        .succeeded();
    assertThat(
            InProcess.run("simulate", folder.resolve("run"), "--moment=mean(log(u - 0.07))")
                .succeeded()
                .err())
        .containsPattern("is a mean over only \\d+ of the 1536 samples");
  }

  /** A correlation may be near zero, so its scale is one. */
  private static double scale(Map.Entry<String, JsonNode> moment) {
    return moment.getKey().contains("corr") ? 1 : Math.abs(moment.getValue().doubleValue());
  }

  /** The error of the Gini coefficient lies between 0.9% and 1.6%, by the seed. */
  @Test
  @Tag("slow")
  void krusellSmithWithFourFreeParametersIsCertifiedNearTheAim() throws IOException {
    Path conf =
        conf(Files.readString(Product.HOME.resolve("conf/models/krusell-smith-brownian.model")));
    JsonNode solved =
        InProcess.run(
                "solve",
                conf,
                "--out",
                folder.resolve("run"),
                "--json",
                "--set=free={rho=[0.04,0.06],lambda=[0.3,0.5],sigma=[0.01,0.05],reversion=[0.1,0.8]}")
            .json();
    assertThat(solved.get("certified").booleanValue()).isTrue();
    assertThat(solved.get("estimatedError").doubleValue()).isPositive().isLessThan(0.02);
  }
}
