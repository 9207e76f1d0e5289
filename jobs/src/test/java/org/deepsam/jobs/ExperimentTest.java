package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.deepsam.common.Text;
import org.deepsam.solver.Fixtures;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The shipped experiments, against the prototype's figures and network-free solutions. */
class ExperimentTest {
  private static final String SMALL_GRID = "grid={workers=2,firms=3}";

  /** Shared, so that each model is solved once. */
  @TempDir static Path run;

  /** The values of paths.csv, by "scenario,years,series". */
  private record Paths(Map<String, Double> values) {
    double at(String scenario, double years, String series) {
      String key = scenario + "," + Text.exact(years) + "," + series;
      assertThat(values.containsKey(key)).as(key).isTrue();
      return values.get(key);
    }

    double[] along(String scenario, String series, double... years) {
      return Arrays.stream(years).map(date -> at(scenario, date, series)).toArray();
    }
  }

  private Product.Ended start(String conf, String name, String... settings) {
    return InProcess.run(
        Stream.concat(
                Stream.of("experiment", InProcess.conf(conf), name, "--out", run),
                Arrays.stream(settings).flatMap(s -> Stream.of("--set", s)))
            .toArray());
  }

  private Paths experiment(String conf, String name, String... settings) throws IOException {
    start(conf, name, settings).succeeded();
    try (CSVParser rows =
        CSVFormat.DEFAULT
            .builder()
            .setHeader()
            .build()
            .parse(Files.newBufferedReader(run.resolve("experiments/" + name + "/paths.csv")))) {
      assertThat(rows.getHeaderNames()).containsExactly("scenario", "years", "series", "value");
      return new Paths(
          rows.stream()
              .collect(
                  Collectors.toMap(
                      row -> row.get(0) + "," + row.get(1) + "," + row.get(2),
                      row -> Double.parseDouble(row.get(3)))));
    }
  }

  @Test
  @Tag("slow")
  void theRecoveryNeedsNoHints() throws IOException {
    assertFollowsThePrototype(experiment("covid", "recovery", "solver={hints=false,steps=null}"));
  }

  private static void assertFollowsThePrototype(Paths paths) {
    double[] years = {0.1, 0.2, 0.3, 0.45, 0.7};
    assertThat(paths.along("full", "employment", years))
        .containsExactly(new double[] {88.6, 81.4, 86.1, 90.9, 95.5}, within(0.2));
    assertThat(paths.along("no-feedback", "employment", years))
        .containsExactly(new double[] {88.5, 81.2, 85.2, 89.7, 94.4}, within(0.2));
    assertThat(paths.at("full", 0, "employment:start")).isCloseTo(0.94, within(0.002));
  }

  @Test
  void theRecoveryFollowsThePrototype() throws IOException {
    assertFollowsThePrototype(experiment("covid", "recovery"));
    assertThat(Product.stage(run, "solve").get("heldOutMse").doubleValue()).isLessThan(5e-8);
    assertThat(run.resolve("report.html"))
        .content()
        .contains("0.2 years of disaster, then recovery");
  }

  @Test
  void capitalOnTheTransitionMatchesFiniteDifferences() throws IOException {
    Paths paths = experiment("aiyagari", "transition");
    JsonNode expected = Fixtures.reference("aiyagari").get("transition");
    for (String scenario : List.of("network", "finite-differences")) {
      assertThat(paths.along(scenario, "K", Fixtures.numbers(expected.get("years"))))
          .containsExactly(Fixtures.numbers(expected.get("K")), within(2e-4 * 4.5));
    }
  }

  @Test
  @Tag("slow")
  void aFineGridIsSolvedInAFewComponentsOfItsValues() throws IOException {
    Paths paths = experiment("aiyagari", "transition", "grid.nodes=151", "solver.steps=1500");
    double[] years = {0, 1, 2, 5, 10, 20, 50};
    assertThat(paths.along("network", "K", years))
        .containsExactly(paths.along("finite-differences", "K", years), within(2e-4 * 4.5));
    assertThat(run.resolve(Product.stage(run, "solve").get("path").asText()).resolve("solve.json"))
        .content()
        .contains("outputBasis");
  }

  @Test
  @Tag("slow")
  void capitalVariesAsFirstOrderTheorySays() {
    // Three states have the mean reversion and variance of nine, all that first order sees.
    InProcess.run(
            "solve",
            InProcess.conf("krusell-smith"),
            "--out",
            run,
            "--set",
            "productivity.steps=2",
            "--set",
            "solver.steps=1500")
        .succeeded();
    assertThat(
            InProcess.run("simulate", run, "--json")
                .json()
                .get("moments")
                .get("sd(log K)")
                .doubleValue())
        .isCloseTo(
            Fixtures.reference("aiyagari").get("firstOrderSdLogK").doubleValue(),
            withinPercentage(5));
  }

  @Test
  @Tag("slow")
  void theCurveRisesAndLongYieldsRespondMost() throws IOException {
    Paths crisis = experiment("otc-rising", "crisis");
    List<String> yields =
        Stream.of("3m", "1y", "5y", "10y").map(bond -> "yield[" + bond + "]").toList();
    assertThat(yields.stream().map(bond -> crisis.at("baseline", 0, bond + ":start")).toList())
        .isSorted();
    assertThat(
            yields.stream().max(Comparator.comparingDouble(bond -> crisis.at("baseline", 0, bond))))
        .contains("yield[10y]");
  }

  @Test
  void manyPathsRunOnSparkAndAgreeWithFewOnTheDriver() throws IOException {
    String own =
        "experiments.own={ path = [{ state = low }], years = 8, step = 2, series = [U], units ="
            + " [deviation], quantiles = [0.1, 0.9] }";
    Paths few = experiment("ojs", "own", SMALL_GRID, own);
    Paths many = experiment("ojs", "own", SMALL_GRID, own, "experiments.own.paths=10000");
    assertThat(many.at("baseline", 8, "U"))
        .isNotEqualTo(few.at("baseline", 8, "U"))
        .isCloseTo(few.at("baseline", 8, "U"), withinPercentage(15));
    // The bands are the steady states of the two states, which lie either side of the mean.
    assertThat(many.at("baseline", 8, "U:q10"))
        .isNegative()
        .isCloseTo(-many.at("baseline", 8, "U:q90"), withinPercentage(5));
    // Once U has caught up, its mean decays with the state's, at twice the rate of switching.
    assertThat(many.at("baseline", 8, "U") / many.at("baseline", 6, "U"))
        .isCloseTo(Math.exp(-0.16 * 2), within(0.03));
  }

  @Test
  void aCalibrationFindsTheParameterBehindAnotherScenario() throws IOException {
    experiment(
        "ojs",
        "own",
        SMALL_GRID,
        "solver.steps=1500",
        """
        experiments.own={
          start.steady = high, path = [{ state = low }], chance = [], years = 1, step = 0.5, series = [U]
          scenarios {
            found.calibrate { free.delta = [0.2, 0.3], series = U, at = 1, like = truth }
            truth.set.parameters.delta = 0.27
          }
        }\
        """);
    assertThat(Product.stage(run, "experiment").at("/calibrated/found/delta").doubleValue())
        .isCloseTo(0.27, within(1e-4));
    assertThat(run.resolve("tables/calibration-own.csv")).content().contains("found,delta");

    experiment(
        "ojs",
        "own",
        SMALL_GRID,
        "solver.steps=1500",
        "experiments.own={ path = [{ state = low }], chance = [], years = 1, series = [U] }");
    assertThat(run.resolve("tables/calibration-own.csv")).doesNotExist();
  }

  /** The edge of the box misses by 1% of the target, which is far less than the centre does. */
  @Test
  void aCalibrationThatNarrowlyMissesWarnsHoweverFarItHasCome() {
    Product.Ended ended =
        start(
            "ojs",
            "own",
            SMALL_GRID,
            """
            experiments.own={
              method = perfect-foresight, start { steady = low, parameters.delta = 0.24 }
              path = [{ state = low }], chance = [], years = 1, step = 1, series = [U], units = [deviation]
              scenarios {
                found.calibrate { free.delta = [0.24101, 0.32], series = U, at = 1, like = truth }
                truth.set.parameters.delta = 0.241
              }
            }\
            """);
    ended.succeeded();
    assertThat(ended.err()).contains("The calibration of found misses its targets");
  }

  @Test
  void verifyChecksTheRisklessTwinAndLeavesTheModelsOwnSolutionOnRecord() {
    Object[] command = {
      "verify", InProcess.conf("ojs"), "--out", run, "--json", "--set", SMALL_GRID
    };
    assertThat(InProcess.run(command).json().findValues("rms"))
        .hasSize(4)
        .allMatch(rms -> rms.doubleValue() < 5e-5);
    InProcess.run("simulate", run).succeeded();
    for (String key : List.of("verify.tolerance", "verify.movement-tolerance")) {
      Product.Ended strict =
          InProcess.run(
              Stream.concat(Arrays.stream(command), Stream.of("--set", key + "=1e-9")).toArray());
      assertThat(strict.status()).isEqualTo(1);
      assertThat(strict.err()).contains("differ from perfect foresight by more than " + key);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "experiments.okun.series=[Unemp] | which the model does not offer",
        "experiments.okun.path=[{state=lo}] | Did you mean low?",
        "experiments.okun.path=[{state=low},{state=high}] | path[0].years is missing",
        "experiments.okun.yeers=3 | Did you mean experiments.okun.years?",
        "experiments.okun.step=0.3 | must be a whole number of steps",
        "experiments.okun.paths=2000000 | at most 1000000",
        "experiments.okun.set.grid.workers=9 | has it in another shape",
        "experiments.okun.set.solver.engine=reference | a scenario cannot set it"
      })
  void aBadExperimentIsRefusedBeforeTraining(String setting, String message) {
    Product.Ended ended = start("ojs", "okun", setting);
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains(message).doesNotContain("training");
  }

  @Test
  void perfectForesightRefusesAStartWithOtherConservedTotals() {
    Product.Ended ended =
        start(
            "otc",
            "own",
            "solver={steps=5000,tolerance=1e-8}",
            """
            experiments.own={
              start { steady = normal, parameters.supply.10y = 0.2 }, path = [{ state = normal }], chance = []
              years = 1, method = perfect-foresight
            }\
            """);
    assertThat(ended.status()).isEqualTo(1);
    assertThat(ended.err()).contains("after 0 years: bond supply not conserved");
  }

  @Test
  void anErgodicStartMayUsePartOfAChainAndAZeroStartHasNoPercentage() throws IOException {
    start(
            "krusell-smith",
            "own",
            "grid.nodes=21",
            "productivity.steps=4",
            "solver={steps=600,tolerance=1e-5}",
            """
            experiments.own={
              start.ergodic = [z1, z2, z3], path = [{ state = z3 }], chance = []
              years = 1, step = 1, series = [z], units = [percent-change]
            }\
            """)
        .succeeded();
    assertThat(run.resolve("experiments/own/paths.csv"))
        .content()
        .contains("baseline,0,z:start,0\n", "baseline,1,z,\n");
  }

  @Test
  void aSharedKeyIsCheckedWhileAnyScenarioInheritsIt() {
    String experiment =
        "experiments.own={ years = 1, path = [{ state = low, yeras = 1 }], scenarios { a.path = [{"
            + " state = high }], b {} } }";
    Product.Ended ended = start("ojs", "own", experiment);
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains("unknown key", "yeras");
    InProcess.run("check", InProcess.conf("ojs"), "--set", experiment.replace(", b {}", ""))
        .succeeded();
  }

  /** The paths are from bench/covid_without_network.py. */
  @Test
  @Tag("slow")
  void theLaterCovidModelFollowsItsSolutionWithoutANetwork() throws IOException {
    Paths paths = experiment("covid-2026", "recovery");
    double[] years = {0.1, 0.2, 0.3, 0.45, 0.7};
    assertThat(paths.along("full", "employment", years))
        .containsExactly(new double[] {85.60, 79.66, 84.70, 89.94, 94.86}, within(0.1));
    assertThat(paths.along("no-feedback", "employment", years))
        .containsExactly(new double[] {85.67, 79.67, 83.60, 88.19, 93.21}, within(0.1));
  }

  @Test
  @Tag("slow")
  void withTheMassOfFirmsHeldUnemploymentRespondsLessAsBargainingPowerRises() throws IOException {
    Paths paths = experiment("ojs", "bargaining-recalibrated");
    double[] rises =
        Stream.of("beta-0", "beta-35", "beta-50", "beta-727", "beta-93")
            .mapToDouble(scenario -> paths.at(scenario, 1, "U"))
            .toArray();
    double[] withoutNetwork = {2.53, 1.75, 1.14, 0.82};
    assertThat(rises[0]).isGreaterThan(rises[1]);
    IntStream.range(0, 4)
        .forEach(k -> assertThat(rises[k + 1]).isCloseTo(withoutNetwork[k], withinPercentage(10)));
  }

  /** A redrawn shock has a mean of zero at once. */
  @Test
  void aScenarioHoldsATargetScalesItsStartAndRedrawsItsState() throws IOException {
    Paths paths =
        experiment(
            "textbook/dmp",
            "own",
            """
            experiments.own={ start { steady = "2", factor = 1.1 }, path = [{ state = "1", years = 1 }], redraw = true
              years = 2, step = 0.5, series = [u, p], set { parameters.s = 0.3, shock.steps = 2 }
              hold { parameter = c, target = "100 * u", value = 5 } }\
            """);
    assertThat(paths.at("baseline", 0, "u:start")).isCloseTo(0.05, within(1e-4));
    assertThat(paths.at("baseline", 0, "u"))
        .isCloseTo(1.1 * paths.at("baseline", 0, "u:start"), within(1e-7));
    assertThat(paths.at("baseline", 0.5, "p")).isLessThan(0.98);
    assertThat(paths.at("baseline", 1, "p")).isCloseTo(1, within(1e-3));
  }
}
