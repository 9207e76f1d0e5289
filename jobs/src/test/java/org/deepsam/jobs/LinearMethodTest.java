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
                    "grid.a=1000",
                    "--out",
                    run)
                .err())
        .contains("the limit for the network", "solver.method = linear");
  }
}
