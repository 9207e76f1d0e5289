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
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.simulation.sweep.SweepTable;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.solve.Engines;
import org.deepsam.surrogate.estimation.Estimator;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.estimation.SimulatedMoments;
import org.deepsam.surrogate.fit.Surrogate;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;
import org.deepsam.surrogate.montecarlo.Replication;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Estimates from short, persistent samples of a model whose parameters are known. */
class InferenceTest {
  private static final Map<String, Double> TRUTH =
      Map.of("mu", 7.0, "b", 0.88, "c", 0.8, "sd", 0.02, "speed", 0.3);
  private static final ExactSearchModel MODEL = new ExactSearchModel(7, 0.88, 0.8, 0.02, 0.3);
  private static final String JOB =
      """
      include "%s"
      sweep.draws = 400
      estimate.weights = optimal
      data {
        moments = [u, v, "sd(log u)", "sd(log v)"]
        series { u { file = "%2$s", column = u }, v { file = "%2$s", column = v } }
      }
      experiments.slump {
        path = [{ state = "1" }], chance = [], years = 1, step = 0.25, series = [u]
        scenarios { plain {}, generous.set.parameters.b = 0.9 }
      }
      """;

  @TempDir static Path folder;

  private static Path job(String name, int months, long seed) throws IOException {
    Path data = Files.writeString(folder.resolve(name + ".csv"), MODEL.csv(months, seed));
    return Files.writeString(
        folder.resolve(name + ".conf"),
        JOB.formatted(
            Product.HOME.resolve("solver/src/test/resources/textbook/search.conf"), data));
  }

  private static Path run() {
    return folder.resolve("run");
  }

  private static JsonNode estimate(Path job, String... settings) {
    return InProcess.run(
            Stream.concat(
                    Stream.of("estimate", job, "--out", run(), "--json"),
                    Stream.of(settings).map(setting -> "--set=" + setting))
                .toArray())
        .json();
  }

  private static void assertCovers(JsonNode estimate, Map<String, Double> truth) {
    estimate
        .get("parameters")
        .fields()
        .forEachRemaining(
            parameter ->
                assertThat(truth.get(parameter.getKey()))
                    .as(parameter.toString())
                    .isBetween(
                        parameter.getValue().at("/interval/0").doubleValue(),
                        parameter.getValue().at("/interval/1").doubleValue()));
  }

  @Test
  void aNewMonthOfDataReusesEveryStageButTheEstimate() throws IOException {
    JsonNode first = estimate(job("a", 228, 1));
    assertCovers(first, TRUTH);
    assertThat(first.at("/samples/years").doubleValue()).isEqualTo(19);
    for (JsonNode parameter : first.get("parameters")) {
      JsonNode both = parameter.get("seBySource");
      assertThat(parameter.get("se").doubleValue())
          .isEqualTo(both.get(parameter.get("seSource").asText()).doubleValue())
          .isEqualTo(
              Math.max(both.get("data").doubleValue(), both.get("simulation").doubleValue()));
    }
    assertThat(estimate(job("a", 229, 1)).get("parameters")).isNotEqualTo(first.get("parameters"));
    assertThat(Product.json(run().resolve("run.json")).get("stages").findValuesAsText("reused"))
        .containsExactly("true", "true", "true", "false");
    assertThat(run().resolve("tables/series.csv"))
        .content()
        .containsPattern("u,monthly,2001-01,2020-01,229.*date");
    assertThat(run().resolve("report.html")).content().contains("what was read", ">2020-01<");
  }

  @Test
  void simulatedSamplesHaveTheMomentsOfExactOnes() throws IOException {
    int count = 1500;
    double[] exact =
        Vectors.tabulate(
            count,
            seed ->
                Math.sqrt(
                    StatUtils.variance(
                        MODEL
                            .csv(120, seed)
                            .lines()
                            .skip(1)
                            .mapToDouble(
                                line -> Math.log(Double.parseDouble(line.split(",", -1)[1])))
                            .toArray())));
    InProcess.run(
            "solve",
            job("b", 228, 1),
            "--out",
            run(),
            "--set=data=null",
            "--set=estimate=null",
            "--set=sampling.years=10")
        .succeeded();
    double simulated =
        InProcess.run("simulate", run(), "--moment=sd(log u)", "--json")
            .json()
            .at("/moments/sd(log u)")
            .doubleValue();
    // The long-run figure is a third larger.
    assertThat(simulated)
        .isCloseTo(
            StatUtils.mean(exact), within(3 * Math.sqrt(2 * StatUtils.variance(exact) / count)));
  }

  @Test
  void anExperimentAtTheEstimateUsesTheTrainedNetworkAndHasBands() throws IOException {
    Path job = job("a", 228, 1);
    JsonNode estimate = estimate(job);
    InProcess.run("experiment", job, "slump", "--at", "estimate", "--out", run()).succeeded();
    assertThat(Product.json(run().resolve("run.json")).get("stages").fieldNames())
        .toIterable()
        .containsExactly("solve", "sweep", "surrogate", "estimate", "experiment");
    Map<String, Double> paths =
        Files.readAllLines(run().resolve("experiments/slump/paths.csv")).stream()
            .skip(1)
            .collect(
                Collectors.toMap(
                    line -> line.substring(0, line.lastIndexOf(',')),
                    line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1))));
    assertThat(paths.get("plain,1,u"))
        .isStrictlyBetween(paths.get("plain,1,u:lower"), paths.get("plain,1,u:upper"));
    // The ergodic mean is a target, so its band is about that target's own.
    assertThat(paths.get("plain,0,u:start"))
        .isCloseTo(estimate.at("/moments/mean(u)/model").doubleValue(), withinPercentage(2));
    assertThat(
            (paths.get("plain,0,u:upper") - paths.get("plain,0,u"))
                / estimate.at("/moments/mean(u)/simulatedSe").doubleValue())
        .isBetween(1.5, 8.0);
    assertThat(paths.get("generous,1,u")).isNotCloseTo(paths.get("plain,1,u"), withinPercentage(1));
    assertThat(run().resolve("report.html"))
        .content()
        .contains("This experiment ran at the estimate (");
    InProcess.run("experiment", job, "slump", "--out", run()).succeeded();
    assertThat(run().resolve("report.html"))
        .content()
        .contains("ran at the configured parameters, not at an estimate");
  }

  @Test
  void theMonteCarloCommandReportsOnEachParameter() throws IOException {
    Path job = job("a", 228, 1);
    JsonNode study =
        InProcess.run("montecarlo", job, "--out", run(), "--replications=6", "--json").json();
    JsonNode estimate = Product.json(run().resolve("estimate.json"));
    assertThat(study.get("failed").intValue()).isZero();
    for (String name : List.of("mu", "b", "c")) {
      JsonNode found = study.get("parameters").get(name);
      assertThat(found.get("truth"))
          .isEqualTo(estimate.get("parameters").get(name).get("estimate"));
      assertThat(found.get("sd").doubleValue() / found.get("medianSe").doubleValue())
          .isBetween(0.1, 3.0);
    }
    assertThat(run().resolve("tables/montecarlo.tex")).exists();
    assertThat(
            InProcess.run(
                    "montecarlo", InProcess.conf("ojs-estimate"), "--out", folder.resolve("none"))
                .err())
        .contains("sampling.years");
  }

  @Test
  @Tag("slow")
  void theSizeAndSpeedOfAShockAreRecovered() throws IOException {
    JsonNode estimate =
        estimate(
            job("long", 600, 2),
            "free={b=null,sd=[0.01,0.03],speed=[0.1,0.8]}",
            "data.moments=[u,v,\"sd(log u)\",\"sd(diff log v)\",\"autocorr(u,1)\"]");
    System.out.println(estimate.get("parameters"));
    assertCovers(estimate, TRUTH);
    assertThat(estimate.at("/parameters/speed/se").doubleValue()).isLessThan(0.3);
  }

  /**
   * Each sample goes from its file through the job's reader to the estimator, on one solution,
   * sweep and surrogate.
   */
  @Test
  @Tag("slow")
  void intervalsCoverAndTheJTestKeepsItsSize() throws IOException {
    estimate(job("a", 228, 1));
    RunDirectory directory = InProcess.HOST.directory(run().toString(), "");
    SweepTable table = directory.latest("sweep", SweepTable.class);
    Surrogate surrogate = directory.latest("surrogate", Surrogate.class);
    LoadedSolution solved =
        LoadedSolution.load(
            directory.latest("solve", StoredSolution.class).solution(),
            Engines.forSimulation("auto", warning -> {}));
    List<Objective> objectives = new ArrayList<>();
    for (int seed = 0; seed < 200; seed++) {
      Inputs inputs = InProcess.HOST.inputs();
      objectives.add(
          Job.read(
                  new ConfigSettings(
                      ConfigLoader.load(job("mc", 228, 1000 + seed).toString(), List.of(), inputs)),
                  inputs)
              .requireEstimable());
    }
    SimulatedMoments model =
        new SimulatedMoments(solved, table.plan(), table.moments(), surrogate, objectives.get(0));
    ParameterBounds bounds = solved.economy().bounds();
    MonteCarloResult result =
        MonteCarloResult.of(
            bounds.names(),
            bounds.names().stream().mapToDouble(TRUTH::get).toArray(),
            objectives.parallelStream()
                .map(
                    objective ->
                        Replication.of(new Estimator(bounds, objective, model).estimate(1)))
                .toList());
    System.out.println(result);
    assertThat(result.parameters().get("mu").coverage()).isGreaterThanOrEqualTo(0.9);
    assertThat(result.parameters().get("b").coverage()).isBetween(0.9, 0.99);
    assertThat(result.parameters().get("c").coverage()).isBetween(0.9, 0.99);
    assertThat(result.jTests()).isGreaterThan(150);
    assertThat(result.jRejected()).isLessThanOrEqualTo(0.12);
  }

  @Test
  @Tag("slow")
  void theLabourModelsShockIsRecovered() throws IOException {
    Map<String, Double> truth = Map.of("productivity-shock", 1.3, "switching-speed", 4.0);
    Path job =
        Files.writeString(
            folder.resolve("ojs.conf"),
            """
            include "%s"
            grid { workers = 3, firms = 4 }
            parameters { productivity-shock = 1.3, switching-speed = 4 }
            sweep.draws = 200
            """
                .formatted(InProcess.conf("ojs")));
    // The data come from a solution at fixed parameters, and from other shocks than the
    // estimator's.
    Path fixed = folder.resolve("ojs-fixed");
    InProcess.run("solve", job, "--out", fixed).succeeded();
    LoadedSolution solved =
        LoadedSolution.load(
            InProcess.HOST
                .directory(fixed.toString(), "")
                .latest("solve", StoredSolution.class)
                .solution(),
            Engines.forSimulation("auto", warning -> {}));
    double[] output =
        new SampleSimulator(
                solved,
                new SampleDesign(Sampling.CONTINUOUS, 1200, Map.of()),
                new MomentParser(List.of("output")).parseAll(List.of("output"), m -> ""))
            .batch(solved.steadyStateAt(new double[0]), 0, 77)
            .get(20)
            .orElseThrow()
            .get("output");
    Files.write(
        folder.resolve("y.csv"),
        IntStream.range(-1, output.length)
            .mapToObj(t -> t < 0 ? "date,y" : YearMonth.of(1920, 1).plusMonths(t) + "," + output[t])
            .toList());
    JsonNode estimate =
        estimate(
            job,
            "free={productivity-shock=[0.5,2],switching-speed=[1.5,8]}",
            "estimate.weights=optimal",
            "data={moments=[\"sd(log output)\",\"autocorr(output,0.5)\"],series.output={file=\""
                + folder.resolve("y.csv")
                + "\",column=y}}");
    System.out.println(estimate.get("parameters"));
    assertCovers(estimate, truth);
    assertThat(estimate.at("/parameters/productivity-shock/se").doubleValue()).isLessThan(0.1);
    assertThat(estimate.at("/parameters/switching-speed/se").doubleValue()).isLessThan(2);
  }
}
