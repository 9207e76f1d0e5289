package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The commands under {@code solver.method = linear}, on a model whose y is an Ornstein-Uhlenbeck
 * process.
 */
class LinearMethodTest {
  @TempDir Path folder;

  private Path job(String keys) throws IOException {
    Files.writeString(
        folder.resolve("ou.model"),
        """
        parameter s = 0.1, k = 0.5
        shock x: sd s, reversion k
        value V guess 1
        distribution u guess 1
        flow V = 1 + x - V
        drift u = 1 + x - u
        observe y = 2 + x, V
        """);
    return Files.writeString(
        folder.resolve("job.conf"), "model = ou.model\nsolver.method = linear\n" + keys);
  }

  private JsonNode simulate(String keys, String moment) throws IOException {
    Path run = folder.resolve("run");
    assertThat(
            InProcess.run("solve", job(keys), "--out", run, "--json")
                .json()
                .path("method")
                .asText())
        .isEqualTo("linear");
    return InProcess.run("simulate", run, "--moment", moment, "--json").json();
  }

  private double moment(String keys, String moment) throws IOException {
    return simulate(keys, moment).path("moments").elements().next().asDouble();
  }

  @Test
  void longRunMomentsHaveTheirClosedForms() throws IOException {
    double month = Math.exp(-0.5 / 12);
    assertThat(moment("", "sd(log y)")).isCloseTo(0.05, within(1e-7));
    assertThat(moment("", "autocorr(y,0.3)")).isCloseTo(Math.exp(-0.15), within(1e-7));
    assertThat(moment("", "var(diff y)")).isCloseTo(0.02 * (1 - month), within(1e-9));
    assertThat(moment("sampling.frequency = quarterly", "var(y)"))
        .isCloseTo(0.01 * (3 + 4 * month + 2 * month * month) / 9, within(1e-9));
  }

  @Test
  void theHpFilterAgreesWithTheSpectrum() throws IOException {
    double a = Math.exp(-0.5 / 12);
    double exact =
        IntStream.range(0, 20_000)
            .mapToDouble(
                k -> {
                  double cos = Math.cos(Math.PI * (k + 0.5) / 20_000);
                  double gain = 1 - 1 / (1 + 4 * 14_400 * (1 - cos) * (1 - cos));
                  return gain * gain * 0.01 * (1 - a * a) / (1 - 2 * a * cos + a * a);
                })
            .average()
            .orElseThrow();
    assertThat(moment("sampling { frequency = monthly, hp-filter = 14400 }", "var(y)"))
        .isCloseTo(exact, within(1e-9));
  }

  @Test
  void longSamplesHaveTheLongRunMoments() throws IOException {
    assertThat(moment("sampling { frequency = quarterly, years = 200 }", "sd(diff y)"))
        .isCloseTo(moment("sampling.frequency = quarterly", "sd(diff y)"), within(2e-4));
  }

  @Test
  void evaluateGivesTheLinearValue() throws IOException {
    assertThat(simulate("", "sd(V)").path("method").asText()).isEqualTo("linear");
    Path points =
        Files.writeString(
            folder.resolve("points.json"), "[{\"distribution\": [1], \"shocks\": {\"x\": 0.3}}]");
    JsonNode point =
        InProcess.run("evaluate", folder.resolve("run"), "--points", points, "--json")
            .json()
            .get(0);
    assertThat(point.path("values").get(0).asDouble()).isCloseTo(1.2, within(1e-7));
    assertThat(point.path("residual").isNull()).isTrue();
  }

  @Test
  void whatNeedsANetworkIsRefused() throws IOException {
    Path run = folder.resolve("run");
    InProcess.run("solve", job(""), "--out", run).succeeded();
    assertThat(InProcess.run("simulate", run, "--method", "network").err())
        .contains("needs a network");
    assertThat(InProcess.run("verify", job(""), "--out", run).err()).contains("has no network");
    assertThat(
            InProcess.run(
                    "solve",
                    Product.HOME.resolve("conf/one-asset-estimate.conf"),
                    "--set",
                    "solver.method=network",
                    "--set",
                    "grid.a=4500",
                    "--out",
                    run)
                .err())
        .contains("the limit for the network", "solver.method = linear");
  }

  @ParameterizedTest
  @ValueSource(strings = {"filter = hamilton", "within-period = end", "hp-filter = 1600"})
  void exactMomentsAgreeWithLongSamplesHoweverTheyAreMeasured(String key) throws IOException {
    String sampling = "sampling { frequency = quarterly, " + key + " }\n";
    assertThat(
            moment(sampling + "sampling.years = 300", "sd(log y)") / moment(sampling, "sd(log y)"))
        .isCloseTo(1, within(0.015));
  }

  @Test
  void aChainHasItsExactMomentsBesideTheNetworksRun() throws IOException {
    Path job = job("solver { method = network, steps = 200 }");
    Path model = folder.resolve("ou.model");
    Files.writeString(
        model, Files.readString(model).replace("reversion k", "reversion k, 5 states"));
    Path run = folder.resolve("run");
    InProcess.run("solve", job, "--out", run).succeeded();
    JsonNode found =
        InProcess.run(
                "simulate",
                run,
                "--method",
                "linear",
                "--moment",
                "sd(V)",
                "--moment",
                "autocorr(y,1)",
                "--json")
            .json();
    assertThat(found.at("/moments/sd(V)").doubleValue()).isCloseTo(0.1 / 1.5, within(1e-7));
    assertThat(found.at("/moments/autocorr(y,1)").doubleValue())
        .isCloseTo(Math.exp(-0.5), within(1e-7));
  }

  @Test
  void anEstimationRecoversTheProcessAndItsIntervalsCover() throws IOException {
    Files.writeString(
        folder.resolve("t.csv"), "moment,value,se\nsd(y),0.12,0.01\nsd(V),0.075,0.01\n");
    String keys = "free { s = [0.05, 0.2], k = [0.2, 1.5] }, sweep.draws = 200, targets = t.csv\n";
    Path run = folder.resolve("run");
    JsonNode estimate = InProcess.run("estimate", job(keys), "--out", run, "--json").json();
    assertThat(estimate.at("/parameters/s/estimate").doubleValue()).isCloseTo(0.12, within(1e-4));
    assertThat(estimate.at("/parameters/k/estimate").doubleValue()).isCloseTo(0.6, within(1e-3));
    JsonNode trials =
        InProcess.run(
                "montecarlo",
                job(keys + "sampling.years = 100"),
                "--out",
                run,
                "--replications",
                20,
                "--json")
            .json();
    assertThat(trials.at("/parameters/s/coverage").doubleValue()).isGreaterThan(0.7);
  }

  @Test
  void aDrawWithNoStablePathIsMarked() throws IOException {
    Path job = job("free.k = [0.5, 1.2], sweep { draws = 70, moments = [\"sd(V)\"] }");
    Path model = folder.resolve("ou.model");
    Files.writeString(
        model,
        Files.readString(model).replace("flow V = 1 + x - V", "flow V = x + (1.1 - k) * (1 - V)"));
    Path run = folder.resolve("run");
    InProcess.run("sweep", job, "--out", run);
    assertThat(
            Product.rows(run).stream()
                .filter(row -> row.toString().contains("no unique stable solution")))
        .hasSize(10);
  }

  @Test
  void aMomentOfOneCellOfALargeModelIsRefused() throws IOException {
    Files.writeString(
        folder.resolve("large.model"),
        Files.readString(Product.HOME.resolve("conf/models/one-asset.model"))
            + "observe h = sum(g, e)\n");
    assertThat(
            InProcess.run("check", job("model = large.model, sweep.moments = [\"sd(h[0])\"]"))
                .err())
        .contains("does not follow");
  }

  @Test
  void statesWithoutASteadyStateAreNamedAndTheOthersShown() throws IOException {
    Path job = job("");
    Files.writeString(
        folder.resolve("ou.model"),
        """
        shock x: states [low, high], values [-1, 4], rates [[0, 1], [1, 0]]
        value V guess 1
        flow V = x - V^2
        observe V
        """);
    Product.Ended ended = InProcess.run("steady-state", job, "--json");
    assertThat(ended.json().at("/states/high/observables/V").doubleValue())
        .isCloseTo(2, within(1e-9));
    assertThat(ended.err()).contains("No steady state was found for low");
  }
}
