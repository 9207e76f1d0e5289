package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.network.Solution;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One small estimation, and what can be done to a copy of its run directory. */
class PipelineTest {
  @TempDir static Path shared;
  private static Path conf;
  private static Path first;

  @TempDir Path run;

  @BeforeAll
  static void estimate() throws IOException {
    conf = Files.writeString(shared.resolve("small.conf"), Product.SMALL);
    first = shared.resolve("first");
    InProcess.run("estimate", conf, "--out", first).succeeded();
  }

  @BeforeEach
  void copy() throws IOException {
    FileUtils.copyDirectory(first.toFile(), run.toFile());
  }

  private Product.Ended again(String command, String... settings) {
    return InProcess.run(
        Stream.concat(
                Stream.of(command, conf, "--out", run, "--json"),
                Arrays.stream(settings).flatMap(s -> Stream.of("--set", s)))
            .toArray());
  }

  private List<String> redone() throws IOException {
    List<String> stages = new ArrayList<>();
    Product.json(run.resolve("run.json"))
        .get("stages")
        .fields()
        .forEachRemaining(
            stage -> {
              if (!stage.getValue().get("reused").asBoolean()) {
                stages.add(stage.getKey());
              }
            });
    return stages;
  }

  /** Estimates from moments that a run directory simulates at the true parameters. */
  private JsonNode recover(Path simulating) throws IOException {
    JsonNode moments =
        InProcess.run(
                "simulate",
                simulating,
                "--json",
                "--at",
                "kappa=13",
                "--at",
                "c=11.5",
                "--at",
                "delta=0.3")
            .json()
            .get("moments");
    StringBuilder targets = new StringBuilder("moment,value,se\n");
    Stream.of("mean(U)", "mean(V)", "mean(EE)", "mean(UE)", "mean(EU)", "sd(log U)")
        .forEach(name -> targets.append(name + "," + moments.get(name) + ",0.001\n"));
    return again("estimate", "targets=" + Files.writeString(run.resolve("t.csv"), targets)).json();
  }

  @Test
  void targetsFromAnotherNetworkAndOtherShocksGiveBackTheirParameters(@TempDir Path other)
      throws IOException {
    InProcess.run("solve", conf, "--out", other, "--set", "seed=7").succeeded();
    JsonNode estimate = recover(other);
    assertThat(estimate.get("objective").doubleValue())
        .as("the shocks differ")
        .isGreaterThan(1e-10);
    Map.of("kappa", 13.0, "c", 11.5, "delta", 0.3)
        .forEach(
            (name, truth) ->
                assertThat(estimate.at("/parameters/" + name + "/estimate").doubleValue())
                    .isCloseTo(truth, withinPercentage(0.2)));
  }

  @Test
  void targetsFromTheSameShocksAreMetExactlyAndOnlyTheEstimateIsRedone() throws IOException {
    JsonNode estimate = recover(run);
    Map.of("kappa", 13.0, "c", 11.5, "delta", 0.3)
        .forEach(
            (name, truth) -> {
              assertThat(estimate.at("/parameters/" + name + "/estimate").doubleValue())
                  .isCloseTo(truth, withinPercentage(0.05));
              assertThat(estimate.at("/parameters/" + name + "/se").doubleValue()).isPositive();
            });
    assertThat(redone()).containsExactly("estimate");
    assertThat(estimate).isEqualTo(Product.json(run.resolve("estimate.json")));
    JsonNode history = InProcess.run("status", run, "--json").json().get("history");
    assertThat(history).hasSize(2);
    assertThat(history.get(1).at("/provenance/inputs").toString())
        .contains(Checksum.of(Files.readAllBytes(run.resolve("t.csv"))));
    assertThat(InProcess.run("status", run).out())
        .contains("succeeded")
        .containsPattern("13\\S* \\(-");
  }

  @Test
  void anErrorThatIsNotSmallBesideATargetsStandardErrorIsNamed() throws IOException {
    Path targets =
        Files.writeString(
            run.resolve("t.csv"), "moment,value,se\nU,0.06,1e-9\nV,0.035,0.01\nEU,0.026,0.01\n");
    assertThat(again("estimate", "targets=" + targets).json().get("warnings").toString())
        .containsPattern(
            "not small beside the standard error of mean\\(U\\) \\(up to \\S+ against 1e-9\\), so");
  }

  @Test
  void aChangeRedoesExactlyWhatDependsOnIt() throws IOException {
    again("estimate", "sweep.partitions=3").succeeded();
    assertThat(redone()).isEmpty();
    again("estimate", "sweep.draws=300", "sweep.design=sobol").succeeded();
    assertThat(redone()).containsExactly("sweep", "surrogate", "estimate");
    again("solve", "parameters.eta=0.25").succeeded();
    assertThat(redone()).containsExactly("solve");
  }

  @Test
  void seriesGiveTargetsWithACovarianceAndTheModelIsFilteredAlike() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    Files.write(
        run.resolve("d.csv"),
        Stream.concat(
                Stream.of("date,U,V,EU"),
                IntStream.range(0, 240)
                    .mapToObj(
                        t ->
                            YearMonth.of(1990, 1).plusMonths(t)
                                + ","
                                + random.nextDouble(0.057, 0.059)
                                + ","
                                + random.nextDouble(0.034, 0.036)
                                + ","
                                + random.nextDouble(0.025, 0.027)))
            .toList());
    String series =
        Stream.of("U", "V", "EU")
            .map(
                name ->
                    name + " { file = \"" + run.resolve("d.csv") + "\", column = " + name + " }")
            .collect(Collectors.joining(", "));
    JsonNode estimate =
        again(
                "estimate",
                "targets=null",
                "estimate.weights=optimal",
                "sweep.draws=200",
                "data={ frequency = quarterly, hp-filter = 1600, moments = [U, V, EU, \"sd(U)\"],"
                    + " series { "
                    + series
                    + " } }")
            .json();
    assertThat(estimate.get("standardErrors").asText()).isEqualTo("sandwich");
    assertThat(estimate.at("/overidentification/degreesOfFreedom").asInt()).isEqualTo(1);
    assertThat(estimate.at("/moments/sd(U)/model").doubleValue())
        .isLessThan(
            InProcess.run("simulate", first, "--json").json().at("/moments/sd(U)").doubleValue()
                / 2);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void rowsDoNotDependOnThePartitions(int partitions) throws IOException {
    FileUtils.deleteDirectory(run.resolve("sweep").toFile());
    again("sweep", "sweep.partitions=" + partitions).succeeded();
    assertThat(Product.rows(run)).hasSize(1200).isEqualTo(Product.rows(first));
  }

  @Test
  void damageIsFoundAndOnlyItIsRedone() throws IOException {
    List<Path> parts = Product.find(run, ".*\\.parquet");
    byte[] bytes = Files.readAllBytes(parts.get(0));
    bytes[bytes.length / 2] ^= 1;
    Files.write(parts.get(0), bytes);
    Files.delete(parts.get(1));
    Files.writeString(Product.find(run, "solve.json").get(0), "{}");
    Files.writeString(run.resolve("run.json"), "{\"form");
    assertThat(again("estimate").json()).isEqualTo(Product.json(first.resolve("estimate.json")));
    assertThat(redone()).containsExactly("solve", "sweep");
    assertThat(Product.rows(run)).isEqualTo(Product.rows(first));
    assertThat(parts.get(2)).exists();
  }

  @Test
  void sparkReadsTheSweepAndAUsersTableOfDrawsGivesTheSameRows() throws IOException {
    Path table = run.resolve(Product.stage(run, "sweep").get("path").asText());
    // Closing this session would stop the context that the tests share.
    SparkSession spark = new SparkSession(InProcess.HOST.spark().get().sc());
    Dataset<Row> rows = spark.read().parquet(table.toString());
    assertThat(rows.columns())
        .startsWith("draw", "kappa", "c", "delta", "mean_U")
        .contains("sd_log_U", "corr_U_V", "autocorr_U_0_25")
        .endsWith("status");
    assertThat(rows.select("draw").distinct().count()).isEqualTo(1200);
    Dataset<Row> some = rows.orderBy("draw").limit(300).select("delta", "c", "kappa");
    some.write().parquet(run.resolve("draws").toString());
    some.write().option("header", true).csv(run.resolve("text").toString());
    for (Path draws :
        List.of(run.resolve("draws"), Product.find(run.resolve("text"), "part.*csv").get(0))) {
      again("sweep", "sweep.table=" + draws).succeeded();
      assertThat(Product.rows(run)).isEqualTo(Product.rows(first).subList(0, 300));
    }
    Product.Ended outside =
        again(
            "sweep",
            "sweep.table="
                + Files.writeString(run.resolve("bad.csv"), "kappa,c,delta\n12,7,0.2\n99,7,0.2\n"));
    assertThat(outside.err()).contains("bad.csv, line 3: kappa = 99 is outside its bounds");
  }

  @Test
  void anUncertifiedSolutionIsNotSweptAndTheEarlierEstimateStays() throws IOException {
    Product.Ended ended = again("estimate", "solver.steps=15");
    assertThat(ended.status()).isEqualTo(1);
    JsonNode record = Product.json(run.resolve("run.json"));
    assertThat(record.get("status").asText()).isEqualTo("failed");
    assertThat(record.get("error").asText()).contains("Raise solver.steps");
    assertThat(record.at("/stages/solve/certified").asBoolean(true)).isFalse();
    assertThat(record.get("stages").has("sweep")).isFalse();
    assertThat(run.resolve("estimate.json"))
        .hasSameTextualContentAs(first.resolve("estimate.json"));
    assertThat(InProcess.run("simulate", run).status()).isEqualTo(2);
  }

  @Test
  void badInputIsRecordedAndLosesNothing() throws IOException {
    assertThat(again("estimate", "targets=absent.csv").status()).isEqualTo(2);
    assertThat(Product.json(run.resolve("run.json")).get("error").asText()).contains("absent.csv");
    InProcess.run("simulate", run, "--moment", "U").succeeded();
  }

  @Test
  void aWriteThatFailsLeavesEarlierResultsWhole() throws IOException {
    FileUtils.deleteDirectory(run.resolve("tables").toFile());
    Files.writeString(run.resolve("tables"), "in the way");
    Product.Ended ended =
        again(
            "estimate",
            "targets="
                + Files.writeString(
                    run.resolve("t.csv"), "moment,value\nU,0.07\nV,0.03\nEU,0.03\n"));
    assertThat(ended.status()).isEqualTo(1);
    assertThat(Product.json(run.resolve("run.json")).get("error").asText())
        .contains("cannot")
        .contains("tables");
    assertThat(run.resolve("estimate.json"))
        .hasSameTextualContentAs(first.resolve("estimate.json"));
  }

  @Test
  void aSolutionOfOtherModelCodeIsRefusedAndSolvedAgain() throws IOException {
    RunDirectory directory = new Host().directory(run.toString(), "test");
    StoredSolution solved = directory.latest("solve", StoredSolution.class);
    String path = Product.stage(run, "solve").get("path").asText();
    directory
        .stage("solve", path.substring("solve/".length()))
        .commit(
            new StoredSolution(
                solved.solution(),
                solved.equations(),
                "other features",
                solved.requireCertificate(),
                solved.curve(),
                solved.engine(),
                solved.device(),
                null));
    assertThat(InProcess.run("simulate", run).err()).contains("not those that");

    again("solve").succeeded();
    assertThat(redone()).containsExactly("solve");

    again("solve").succeeded();
    assertThat(redone()).isEmpty();
  }

  @Test
  void anEstimateKeepsItsProvenanceWhenAnExperimentJoinsTheReport() {
    InProcess.run(
            "experiment",
            conf,
            "own",
            "--out",
            run,
            "--set",
            "experiments.own={ path = [{ state = low }], chance = [], years = 1, series = [U] }")
        .succeeded();
    assertThat(run.resolve("tables/provenance.csv")).content().contains("Command,estimate");
    assertThat(run.resolve("tables/provenance-experiment-own.csv"))
        .content()
        .contains("Command,experiment");
  }

  @Test
  void evaluateNamesWhatIsInfeasible() throws IOException {
    Path points =
        Files.writeString(
            run.resolve("points.json"),
            "[{\"state\": \"low\", \"distribution\": " + Collections.nCopies(12, 1.01) + "}]");
    Product.Ended ended = InProcess.run("evaluate", run, "--points", points, "--json");
    assertThat(ended.json().at("/0/infeasible").asText()).isEqualTo("negative unemployment");
    assertThat(ended.err()).contains("1 of 1 points are infeasible");
  }

  @Test
  void evaluateSaysWhereItCanBeTrusted() throws IOException {
    JsonNode steady = InProcess.run("steady-state", conf, "--json").json().at("/states/low");
    Path points =
        Files.writeString(
            run.resolve("points.json"),
            """
            [{"state": "low", "distribution": %s}, {"state": "low", "distribution": %s},
             {"state": "low", "distribution": %s, "parameters": {"kappa": 30}}]
            """
                .formatted(
                    steady.get("distribution"),
                    Collections.nCopies(12, 0.6),
                    steady.get("distribution")));
    JsonNode results = InProcess.run("evaluate", run, "--points", points, "--json").json();
    assertThat(results.findValuesAsText("insideTrainingRegion"))
        .containsExactly("true", "false", "false");
    assertThat(results.at("/0/infeasible").isNull()).isTrue();
    assertThat(results.at("/0/observables/U").doubleValue())
        .isCloseTo(steady.at("/observables/U").doubleValue(), within(1e-12));
    assertThat(results.at("/0/residualRms").doubleValue())
        .isLessThan(1e-3)
        .isLessThan(results.at("/1/residualRms").doubleValue());
    assertThat(InProcess.run("simulate", run, "--at", "kappa=30").err())
        .contains("outside its bounds");
    assertThat(InProcess.run("simulate", run, "--at", "beta=0.6").err())
        .contains("is fixed at 0.727");
  }

  @Test
  void failedDrawsAreCountedAndLocatedAndTooManyStopTheRun() throws IOException {
    // The certificate passed, so the stored tolerance is tightened to fail the worst draws.
    RunDirectory directory = new Host().directory(run.toString(), "test");
    StoredSolution solved = directory.latest("solve", StoredSolution.class);
    Solution s = solved.solution();
    Solution strict =
        new Solution(
            s.economy(),
            s.network(),
            s.spectrum(),
            s.slowestRate(),
            solved.requireCertificate().pathMse() / 10,
            false,
            null,
            null);
    directory
        .stage(
            "solve", Product.stage(run, "solve").get("path").asText().substring("solve/".length()))
        .commit(
            new StoredSolution(
                strict,
                solved.equations(),
                solved.setting(),
                solved.requireCertificate(),
                solved.curve(),
                solved.engine(),
                solved.device(),
                null));
    Product.Ended stopped = again("estimate", "sweep.max-failed=0");
    assertThat(stopped.status()).isEqualTo(1);
    assertThat(stopped.err())
        .containsPattern(
            "\\d+ of 1200 draws failed \\(\\d+ residual too large\\). They lie within kappa in");
    again("sweep", "sweep.max-failed=0.9").succeeded();
    assertThat(
            Product.rows(run).stream()
                .filter(row -> row.endsWith("residual too large") && row.contains("NaN")))
        .hasSize(Product.stage(run, "sweep").get("failed").asInt())
        .isNotEmpty();
  }

  @Test
  void aShortShockPathEarnsAWarning() {
    assertThat(again("sweep", "simulation.years=10", "sweep.draws=20").succeeded().err())
        .contains("Set simulation.years to");
  }
}
