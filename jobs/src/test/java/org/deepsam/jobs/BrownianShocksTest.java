package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.sweep.SweepTable;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Estimator;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.estimation.SimulatedMoments;
import org.deepsam.surrogate.fit.Surrogate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BrownianShocksTest {
  private static final Map<String, Double> TRUTH =
      Map.of("b", 0.88, "mu", 7.0, "sd_y", 0.02, "speed_y", 0.3, "sd_s", 0.1, "speed_s", 1.0);

  @TempDir Path folder;

  private Path job(String model, String keys) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    return Files.writeString(folder.resolve("job.conf"), "model = m.model\n" + keys);
  }

  private Path run() {
    return folder.resolve("run");
  }

  private JsonNode solve(Path job, String keys) {
    return InProcess.run("solve", job, "--out", run(), "--json", "--set", keys).json();
  }

  private JsonNode simulate(Collection<String> moments) {
    return InProcess.run(
            Stream.concat(
                    Stream.of("simulate", run(), "--json"),
                    moments.stream().map(moment -> "--moment=" + moment))
                .toArray())
        .json();
  }

  @ParameterizedTest
  @ValueSource(strings = {"two-shocks", "growth", "lower-bound"})
  void theGalleryMatchesSolutionsWithoutANetwork(String name) {
    assertThat(solve(InProcess.conf(name), "seed=1").get("estimatedError").doubleValue())
        .isLessThanOrEqualTo(0.01);
    JsonNode exact = Fixtures.reference("brownian").get(name).get("moments");
    List<String> moments = new ArrayList<>();
    exact.fieldNames().forEachRemaining(moments::add);
    JsonNode found = simulate(moments);
    for (String moment : moments) {
      double value = exact.get(moment).doubleValue();
      double allowed =
          moment.startsWith("corr")
              ? 0.01
              : Math.abs(value) * (moment.matches("mean.(stuck|inflation).") ? 0.04 : 0.01);
      assertThat(found.get("moments").get(moment).doubleValue())
          .as(moment)
          .isCloseTo(value, within(allowed));
      assertThat(found.get("simulationErrors").get(moment).doubleValue())
          .as(moment)
          .isStrictlyBetween(0.0, 2 * allowed);
    }
  }

  /**
   * p = Σ z/(r + κ), and a stock that adjusts to Σ z at the rate λ has the variance Σ σ²·λ/(λ + κ).
   */
  @Test
  void aLinearModelWithSevenShocksHasItsExactSecondMoments() throws IOException {
    double[] speeds = {0.2, 0.3, 0.5, 0.8, 1, 1.5, 3};
    String shocks =
        IntStream.range(0, 7)
            .mapToObj(
                k -> "shock z" + k + ": sd " + 0.01 * (k + 1) + ", reversion " + speeds[k] + "\n")
            .collect(Collectors.joining());
    solve(
        job(
            shocks
                + """
                all = z0 + z1 + z2 + z3 + z4 + z5 + z6
                value p guess 1
                state k guess 1
                flow p = 0.1 + all - 0.1 * p
                drift k = 0.4 * (1 + all - k)
                observe p, k, all
                """,
            ""),
        "solver.steps=20");
    ToDoubleFunction<DoubleUnaryOperator> sum =
        term ->
            IntStream.range(0, 7)
                .mapToDouble(k -> Math.pow(0.01 * (k + 1), 2) * term.applyAsDouble(speeds[k]))
                .sum();
    Map<String, Double> exact =
        Map.of(
            "sd(p)", Math.sqrt(sum.applyAsDouble(speed -> Math.pow(0.1 + speed, -2))),
            "sd(k)", Math.sqrt(sum.applyAsDouble(speed -> 0.4 / (0.4 + speed))),
            "cov(p,k)", sum.applyAsDouble(speed -> 0.4 / (0.4 + speed) / (0.1 + speed)),
            "autocorr(all,0.5)",
                sum.applyAsDouble(speed -> Math.exp(-speed / 2)) / sum.applyAsDouble(speed -> 1));
    JsonNode found = simulate(exact.keySet()).get("moments");

    exact.forEach(
        (moment, value) ->
            assertThat(found.get(moment).doubleValue())
                .as(moment)
                .isCloseTo(value, withinPercentage(0.5)));
  }

  /** Whatever the chain's speed, the two parts of p are independent. */
  @Test
  void aChainWithAFreeSpeedStandsBesideABrownianShock() throws IOException {
    solve(
        job(
            """
            parameter speed = 0.5
            shock y: sd 0.03, reversion speed, 3 states
            shock z: sd 0.02, reversion 1
            value p guess 1
            flow p = 1 + y + z - p
            observe p, z
            """,
            "free.speed = [0.4, 1.2]"),
        "solver.steps=100");
    JsonNode found = simulate(List.of("sd(p)", "sd(z)")).get("moments");
    assertThat(found.get("sd(p)").doubleValue())
        .isCloseTo(Math.hypot(0.03 / 1.5, 0.02 / 2), withinPercentage(2));
    assertThat(found.get("sd(z)").doubleValue()).isCloseTo(0.02, withinPercentage(2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "state x guess 1\ndrift x = -x\n"})
  void aModelNeedsNoStateAndMayHaveOneThatRestsAtZero(String state) throws IOException {
    solve(
        job(
            state
                + "shock z: sd 0.1, reversion 1, 3 states\n"
                + "value p guess 1\n"
                + "flow p = 1 + z - p\n"
                + "observe p",
            ""),
        "solver.steps=50");
    assertThat(simulate(List.of("sd(p)")).at("/moments/sd(p)").doubleValue())
        .isCloseTo(0.05, withinPercentage(1));
  }

  /** With dividends exp(z), the price is the integral of exp(z·e^−t + σ²·(1 − e^−2t)/2 − t). */
  @Test
  void evaluateTakesTheShocksByName() throws IOException {
    solve(
        job("shock z: sd 0.3, reversion 1\nvalue p guess 1\nflow p = exp(z) - p\nobserve p", ""),
        "seed=1");
    Path points = Files.writeString(folder.resolve("points.json"), "[{\"shocks\": {\"z\": 0.4}}]");
    double exact =
        IntStream.range(0, 1000)
            .mapToDouble(k -> (k + 0.5) / 1000)
            .map(x -> Math.exp(0.4 * x + 0.045 * (1 - x * x)))
            .average()
            .orElseThrow();
    assertThat(
            InProcess.run("evaluate", run(), "--points", points, "--json")
                .json()
                .at("/0/values/0")
                .doubleValue())
        .isCloseTo(exact, within(3e-4));
    Files.writeString(points, "[{\"shocks\": {\"y\": 0.4}}]");
    assertThat(InProcess.run("evaluate", run(), "--points", points).err())
        .contains("point 1", "no Brownian shock y");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          shock w: sd -0.1, reversion 1|cannot be negative
          shock w: sd 0.1, reversion -1|must be above 0
          shock w: sd u, reversion 1|changes over time
          volatility u = 0.1|not with state
          volatility p = 0.1|not with state
          volatility k = -0.1 * k|cannot be negative
          at switch u = 0.9 * u|no shock has states
          bad = z == low|has no states
          out[z] = [1, 2]|has no states
          volatility many = 0.1|at most 12 Brownian motions
          """)
  void aMistakeIsNamedAtItsLine(String line, String message) throws IOException {
    Product.Ended ended =
        InProcess.run(
            "check",
            job(
                line
                    + """

                    shock z: sd 0.1, reversion 1
                    index i = 13
                    value p guess 1
                    distribution u guess 1
                    state k guess 1
                    state many[i] guess 1
                    flow p = 1 + z - p
                    drift u = 1 - u
                    drift k = 1 - k
                    drift many = 1 - many
                    observe p
                    """,
                ""));
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains("line 1,", message);
  }

  @Test
  void boundsThatAllowNoReversionAndTooLongAPathAreRefused() throws IOException {
    String model =
        """
        parameter k = 1
        shock z: sd 0.1, reversion k
        value p guess 1
        flow p = 1 + z - p
        observe p
        """;
    assertThat(InProcess.run("check", job(model, "free.k = [0, 2]")).err())
        .contains("reversion 0", "bounds under free");
    assertThat(InProcess.run("check", job(model, "simulation.years = 50000")).err())
        .contains("simulation.years", "increments");
    solve(job(model, "solver.riskless = true"), "solver.steps=20");
    assertThat(InProcess.run("simulate", run()).err()).contains("turns the shocks off");
  }

  private Path estimation(ExactTwoShockModel exact, long seed) throws IOException {
    Files.write(folder.resolve("data.csv"), exact.sample(228, seed));
    return Files.writeString(
        folder.resolve("job.conf"),
        """
        model = "%s"
        free { b = [0.8, 0.9], mu = [5, 9.5], sd_y = [0.008, 0.028], speed_y = [0.1, 0.9], sd_s = [0.04, 0.16], speed_s = [0.3, 2.2] }
        sweep.draws = %s
        data {
          series.u { file = data.csv, column = u }
          series.v { file = data.csv, column = v }
          moments = [u, v, "sd(log u)", "sd(log v)", "corr(log u,log v)", "sd(diff log u)", "sd(diff log v)", "corr(diff log u,diff log v)", "autocorr(log u,1)"]
        }
        """
            .formatted(
                Product.HOME.resolve("conf/models/two-shocks.model"),
                Integer.getInteger("draws", 1500)));
  }

  @Test
  @Tag("slow")
  void intervalsForBothSizesAndBothSpeedsCover() throws IOException {
    ExactTwoShockModel exact = new ExactTwoShockModel(TRUTH);
    InProcess.run("estimate", estimation(exact, 1), "--out", run()).succeeded();

    RunDirectory directory = InProcess.HOST.directory(run().toString(), "");
    SweepTable table = directory.latest("sweep", SweepTable.class);
    LoadedSolution solved =
        LoadedSolution.load(
            directory.latest("solve", StoredSolution.class).solution(), Fixtures.simd());
    List<Objective> objectives = new ArrayList<>();
    for (int seed = 0; seed < Integer.getInteger("samples", 100); seed++) {
      Inputs inputs = InProcess.HOST.inputs();
      objectives.add(
          Job.read(
                  new ConfigSettings(
                      ConfigLoader.load(
                          estimation(exact, 1000 + seed).toString(), List.of(), inputs)),
                  inputs)
              .requireEstimable());
    }
    SimulatedMoments model =
        new SimulatedMoments(
            solved,
            table.plan(),
            table.moments(),
            directory.latest("surrogate", Surrogate.class),
            objectives.get(0));
    ParameterBounds bounds = solved.economy().bounds();
    List<Estimate> estimates =
        objectives.parallelStream()
            .map(objective -> new Estimator(bounds, objective, model).estimate(1))
            .toList();
    // The manual says to report the profile interval wherever there is one.
    Function<Estimate.ParameterEstimate, double[]> advised =
        one -> one.profileInterval() == null ? one.interval() : one.profileInterval();
    Function<Estimate.ParameterEstimate, double[]> usual =
        one -> one.interval() == null ? one.profileInterval() : one.interval();
    System.out.println(
        bounds.names()
            + ": usual "
            + coverage(estimates, bounds, usual)
            + ", advised "
            + coverage(estimates, bounds, advised));
    assertThat(coverage(estimates, bounds, usual)).allMatch(share -> share >= 0.88);
    assertThat(coverage(estimates, bounds, advised)).allMatch(share -> share >= 0.88);
  }

  private static List<Double> coverage(
      List<Estimate> estimates,
      ParameterBounds bounds,
      Function<Estimate.ParameterEstimate, double[]> interval) {
    return bounds.names().stream()
        .map(
            name ->
                estimates.stream()
                        .map(estimate -> interval.apply(estimate.parameters().get(name)))
                        .filter(
                            ends ->
                                ends != null
                                    && ends[0] <= TRUTH.get(name)
                                    && TRUTH.get(name) <= ends[1])
                        .count()
                    / (double) estimates.size())
        .toList();
  }
}
