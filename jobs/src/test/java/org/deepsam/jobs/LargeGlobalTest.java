package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The global solution of models that are known by a summary of their cells. */
class LargeGlobalTest {
  @TempDir Path folder;

  private Path job(String keys) throws IOException {
    return Files.writeString(folder.resolve("job.conf"), keys);
  }

  private static String model(String name) {
    return "model = \"" + Product.HOME.resolve("conf/models/" + name + ".model") + "\"\n";
  }

  private JsonNode solve(Path job, String... keys) {
    return InProcess.run(
            Stream.concat(
                    Stream.of("solve", job, "--out", folder.resolve("run"), "--json"),
                    Stream.of(keys).map(key -> "--set=" + key))
                .toArray())
        .json();
  }

  @Test
  void bandedSolvesAgreeWithDenseOnes() throws IOException {
    Economy economy =
        Fixtures.ofText(
            Files.readString(Product.HOME.resolve("conf/models/one-asset.model")), "grid.a = 100");
    SteadyState steady = SteadyStates.atMeanState(economy).require(new double[0]);
    FirstOrderSolution summarised = FirstOrderSolution.at(economy, steady);
    FirstOrderSolution dense = FirstOrderSolution.whole(economy, steady);
    assertThat(summarised.hasSummary()).isTrue();
    Dense block =
        Dense.tabulate(economy.valueCount(), 3, (row, column) -> Math.cos(0.01 * row * column));
    for (double rate : new double[] {0, 2}) {
      Dense exact = dense.absorbing(rate).times(block);
      assertThat(summarised.absorbing(rate).times(block).plus(-1, exact).norm())
          .isLessThan(1e-3 * exact.norm());
      Dense adjoint = dense.absorbing(rate).transposeTimes(block);
      assertThat(summarised.absorbing(rate).transposeTimes(block).plus(-1, adjoint).norm())
          .isLessThan(1e-3 * adjoint.norm());
    }
    assertThat(summarised.times().slowestRate())
        .isCloseTo(dense.times().slowestRate(), withinPercentage(5));
  }

  @Test
  void aLinearModelIsNotTrained() throws IOException {
    Files.writeString(
        folder.resolve("m.model"),
        "shock z: sd 0.1, reversion 1\nvalue p guess 1\nflow p = 1 + z - p\nobserve p");
    assertThat(solve(job("model = m.model")).get("steps").intValue()).isZero();
  }

  @Test
  void trainingThatDoesHarmLeavesTheFirstOrderSolution() throws IOException {
    Files.writeString(
        folder.resolve("m.model"),
        "shock z: sd 0.01, reversion 1\nvalue p guess 1\nflow p = exp(z) - p\nobserve p");
    Product.Ended ended =
        InProcess.run(
            "solve",
            job("model = m.model, solver { steps = 40, rate = 0.9 }"),
            "--out",
            folder.resolve("run"),
            "--json");
    assertThat(ended.err()).contains("did not improve on the first-order solution");
    assertThat(ended.json().get("estimatedError").doubleValue()).isLessThan(0.02);
  }

  @Test
  void aSecondSteadyStateIsNamed() {
    assertThat(InProcess.run("steady-state", InProcess.conf("lower-bound")).succeeded().err())
        .contains("second steady state", "inflation = -0.03", "it alone has a unique stable path");
    assertThat(InProcess.run("steady-state", InProcess.conf("two-shocks")).succeeded().err())
        .doesNotContain("second");
  }

  private Path firms(String entryCost) throws IOException {
    Files.writeString(
        folder.resolve("m.model"),
        """
        shock y: sd 0.01, reversion 0.3
        index z = grid(0, 1, 101), limits both
        value V[z] guess 2 * z^2
        distribution g[z] guess 0.01
        psi = (z >= 0.6999) / sum(z >= 0.6999)
        price m guess 0.02, clears sum(psi * V) = %s
        price p guess 0.7, clears p = Q^(-0.5)
        n = (0.5 * exp(y) * p * z)^2
        move z: drift -0.01, variance (0.01 * z)^2
        stop: value 0
        entry: at rate m * psi
        flow V = exp(y) * p * z * n^0.5 - n - 0.05 - 0.05 * V
        observe p, m, Q = sum(exp(y) * z * n^0.5 * g)
        """
            .formatted(entryCost));
    return job("model = m.model");
  }

  @Test
  void entryWithoutLimitIsRefusedAndElasticEntryIsSolved() throws IOException {
    assertThat(InProcess.run("solve", firms("0.6"), "--out", folder.resolve("run")).err())
        .contains("would have to jump");
    assertThat(solve(firms("0.6 * (m / 0.26)^0.2")).get("estimatedError").doubleValue())
        .isLessThan(0.01);
  }

  @Test
  void aModelOnTwoGridsIsOfferedTheLinearSolution() {
    Product.Ended ended =
        InProcess.run(
            "solve",
            InProcess.conf("two-asset"),
            "--set=solver.method=network",
            "--out",
            folder.resolve("run"));
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains("along one grid", "solver.method = linear");
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(strings = {"one-asset", "hank-lower-bound"})
  void hankIsCertified(String name) throws IOException {
    assertThat(solve(job(model(name))).get("estimatedError").doubleValue()).isLessThan(0.01);
  }

  /** Each gap is judged against the series' standard deviation under the model's own shocks. */
  @Test
  @Tag("slow")
  void withoutRiskHankFollowsPerfectForesight() throws IOException {
    Path job =
        job(
            model("one-asset")
                + """
                experiments.jump {
                  years = 10, step = 0.25, units = [deviation], chance = [], start = steady, impulse.x.sd = -3
                  scenarios { global {}, exact.method = perfect-foresight }
                }
                """);
    solve(job, "solver.method=linear");
    JsonNode moments =
        InProcess.run("simulate", folder.resolve("run"), "--json").json().get("moments");
    InProcess.run(
            "experiment", job, "jump", "--set=solver.riskless=true", "--out", folder.resolve("run"))
        .succeeded();
    Map<String, Double> paths = Product.longTable(folder.resolve("run/experiments/jump/paths.csv"));
    List<String> exact =
        paths.keySet().stream()
            .filter(key -> key.startsWith("exact,") && !key.contains(":"))
            .toList();
    assertThat(exact).hasSize(41 * 6);
    exact.forEach(
        key ->
            assertThat(paths.get(key.replace("exact", "global")))
                .as(key)
                .isCloseTo(
                    paths.get(key),
                    within(
                        0.02
                            * moments.get("sd(" + key.replaceAll(".*,", "") + ")").doubleValue())));
  }

  /** The shocks are small, so the two solutions are nearly one. */
  @Test
  @Tag("slow")
  void hankHasNearlyTheLinearSolutionsLikelihood() throws IOException {
    Files.write(
        folder.resolve("y.csv"),
        Stream.concat(
                Stream.of("date,Y"),
                IntStream.range(0, 12)
                    .mapToObj(
                        t -> ReferenceSeries.label(t, 3) + "," + (1 + 0.005 * Math.sin(t / 2.0))))
            .toList());
    Path job =
        job(
            model("one-asset")
                + "grid.a = 100, filter.years = 0.25, data.series.Y { file = y.csv, column = Y,"
                + " error = 0.001 }");
    ToDoubleFunction<String> likelihood =
        method ->
            InProcess.run(
                    "filter",
                    job,
                    "--set=solver.method=" + method,
                    "--out",
                    folder.resolve("run"),
                    "--json")
                .json()
                .get("logLikelihood")
                .doubleValue();
    assertThat(likelihood.applyAsDouble("network"))
        .isCloseTo(likelihood.applyAsDouble("linear"), within(0.3));
  }
}
