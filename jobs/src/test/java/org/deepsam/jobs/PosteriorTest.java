package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.simulation.simulator.LoadedLinear;
import org.deepsam.simulation.sweep.ParquetRows;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.surrogate.posterior.Prior;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Estimation by the likelihood, through the commands. */
class PosteriorTest {
  private static final String FREE =
      """
      solver.method = linear, estimate.method = likelihood
      free.sd_y = [0.02, 0.12]
      estimate.priors.sd_y { distribution = inverse-gamma, mean = 0.06, sd = 0.03 }
      """;

  @TempDir Path folder;

  @Test
  void thePosteriorIsThatOfAQuadrature() throws IOException {
    Path job =
        ReferenceSeries.job(
            folder,
            "linear",
            0,
            FREE
                + "experiments.e { years = 1, step = 1, series = [y], impulse.z { sd = 1 } },"
                + " experiments.past { years = 1, step = monthly, start.date = 2004-12, replay ="
                + " true }");
    Path run = folder.resolve("run");
    JsonNode result = InProcess.run("estimate", job, "--out", run, "--json").json();

    Inputs inputs = new Host().inputs();
    Job read =
        Job.read(new ConfigSettings(ConfigLoader.load(job.toString(), List.of(), inputs)), inputs);
    double[] nodes = Vectors.tabulate(200, k -> 0.02 + (k + 0.5) * 0.1 / 200);
    double[] logs =
        Likelihood.of(LoadedLinear.forDraws(read.steadyStates()), read.observations())
            .totals(Arrays.stream(nodes).mapToObj(x -> new double[] {x}).toList());
    Prior.Cut prior = read.requireLikelihood().priors().get(0).cut();
    double[] mass =
        Vectors.tabulate(
            200,
            k -> Math.exp(logs[k] - 875 + prior.logDensity().applyAsDouble(nodes[k])) * 0.1 / 200);
    JsonNode found = result.path("parameters").path("sd_y");
    assertThat(found.path("estimate").asDouble())
        .isCloseTo(
            Vectors.dot(mass, nodes) / StatUtils.sum(mass),
            within(0.15 * found.path("se").asDouble()));
    assertThat(result.path("logMarginalLikelihood").asDouble())
        .isCloseTo(875 + Math.log(StatUtils.sum(mass)), within(0.05));
    assertThat(result.path("warnings")).isEmpty();
    assertThat(
            ParquetRows.decode(Files.readAllBytes(run.resolve(result.path("table").asText())), 1)
                .stream()
                .mapToDouble(row -> row.parameters()[0] * row.moments()[1])
                .sum())
        .isCloseTo(found.path("estimate").asDouble(), within(1e-12));

    // On impact, y rises by the shock's standard deviation.
    InProcess.run("experiment", job, "e", "--at", "estimate", "--out", run).succeeded();
    Map<String, Double> paths = Product.longTable(run.resolve("experiments/e/paths.csv"));
    assertThat(paths.get("baseline,0,y:upper") - 1)
        .isCloseTo(
            found.path("interval").get(1).asDouble(), within(found.path("se").asDouble() / 2));
    assertThat(
            InProcess.run("filter", job, "--at", "estimate", "--out", run, "--json")
                .json()
                .path("parameters")
                .path("sd_y")
                .asDouble())
        .isEqualTo(found.path("estimate").asDouble());
    assertThat(
            InProcess.run("montecarlo", job, "--replications", 6, "--out", run, "--json")
                .json()
                .path("parameters")
                .path("sd_y")
                .path("coverage")
                .asDouble())
        .isGreaterThan(0.6);
    // Whatever the shock's size, a replay must explain the same data.
    InProcess.run("experiment", job, "past", "--at", "estimate", "--out", run).succeeded();
    Map<String, Double> past = Product.longTable(run.resolve("experiments/past/paths.csv"));
    assertThat(past.get("baseline,1,k:upper"))
        .isCloseTo(past.get("baseline,1,k:lower"), within(3e-4));
    assertThat(InProcess.run("status", run).succeeded().out())
        .contains("sd_y")
        .doesNotContain("false\n");
  }

  @Test
  void anUnfinishedRunResumesToTheSameDraws() throws IOException {
    Path job = ReferenceSeries.job(folder, "linear", 0, FREE + "data.series.q.error = [0, 0.01]");
    Path run = folder.resolve("run");
    Path table =
        run.resolve(
            InProcess.run("estimate", job, "--out", run, "--json").json().path("table").asText());
    byte[] draws = Files.readAllBytes(table);
    Files.delete(table);
    Files.delete(table.resolveSibling("_manifest.json"));
    Files.writeString(table.resolveSibling("_round-1.json"), "{\"inputs\":");
    var kept = Files.getLastModifiedTime(table.resolveSibling("_round-0.json"));
    assertThat(InProcess.run("estimate", job, "--out", run).succeeded().err()).contains("resuming");
    assertThat(table).hasBinaryContent(draws);
    assertThat(Files.getLastModifiedTime(table.resolveSibling("_round-0.json"))).isEqualTo(kept);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          estimate.priors.sd_y.mean = 0.5                           | lies outside the bounds
          estimate.priors.sd_y { distribution = beta, sd = 0.4 }    | estimate.priors.sd_y.sd
          estimate.priors.sd_y = gamma                              | must be a block
          estimate.priors.a.distribution = uniform                  | which is not estimated
          free = null, estimate.priors = null                       | nothing to estimate
          data = null                                               | needs series
          """)
  void badInputIsRefusedBeforeSolving(String keys, String message) throws IOException {
    Product.Ended ended =
        InProcess.run(
            "estimate",
            ReferenceSeries.job(folder, "linear", 0, FREE + keys),
            "--out",
            folder.resolve("run"));
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains(message).doesNotContain("solve:");
  }

  /** Every later release must open this directory whole, so never regenerate it. */
  @Test
  void aStoredPosteriorIsReused() throws IOException {
    FileUtils.copyDirectory(
        Product.HOME.resolve("jobs/src/test/fixtures/format-1-posterior").toFile(),
        folder.toFile());
    Path run = folder.resolve("run");
    JsonNode stored = Product.json(run.resolve("estimate.json"));
    double filtered = Product.json(run.resolve("filter.json")).path("logLikelihood").asDouble();
    assertThat(
            InProcess.run(
                    "filter",
                    folder.resolve("job.conf"),
                    "--at",
                    "estimate",
                    "--out",
                    run,
                    "--json")
                .json()
                .path("logLikelihood")
                .asDouble())
        .isCloseTo(filtered, within(0.01));
    assertThat(Product.json(run.resolve("estimate.json")).get("parameters"))
        .isEqualTo(stored.get("parameters"));
    assertThat(Stream.of("solve", "estimate"))
        .allSatisfy(
            stage -> assertThat(Product.stage(run, stage).get("reused").asBoolean()).isTrue());
  }
}
