package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.deepsam.jobs.ReferenceSeries.column;
import static org.deepsam.jobs.ReferenceSeries.numbers;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The filter against an exact Kalman smoother and a particle filter. */
class FilterTest {
  private static final String LINEAR = "solver.method = linear\n";

  @TempDir Path folder;

  private JsonNode filter(String group, int number, String more) throws IOException {
    return InProcess.run(
            "filter",
            ReferenceSeries.job(folder, group, number, more),
            "--out",
            folder.resolve("run"),
            "--json")
        .json();
  }

  private Path table(String name) {
    return folder.resolve("run/filter/" + name + ".csv");
  }

  @ParameterizedTest
  @CsvSource({
    "0, linear, 1e-4",
    "1, linear, 1e-4",
    "2, linear, 1e-4",
    "0, network, 0.3",
    "1, network, 0.3",
    "2, network, 0.3"
  })
  void aLinearModelHasTheExactLikelihoodAndShocks(int number, String method, double tolerance)
      throws IOException {
    JsonNode exact = ReferenceSeries.group("linear").path("cases").get(number);
    JsonNode result = filter("linear", number, "solver.method = " + method);

    assertThat(result.path("logLikelihood").asDouble())
        .isCloseTo(exact.path("logLikelihood").asDouble(), within(tolerance));
    assertThat(result.path("warnings")).isEmpty();
    JsonNode smoothed = exact.path("smoothed");
    assertThat(column(table("smoothed"), "shock,z", 3))
        .containsExactly(numbers(smoothed.path("z_y"), 0.05), within(0.05 * 0.01));
    assertThat(column(table("smoothed"), "innovation,m", 3))
        .containsExactly(numbers(smoothed.path("innovation_m"), 1), within(0.02));
    double[] widths =
        Vectors.minus(
            column(table("smoothed"), "shock,m", 5), column(table("smoothed"), "shock,m", 4));
    assertThat(StatUtils.mean(widths))
        .isCloseTo(
            StatUtils.mean(numbers(exact.path("smoothedSd").path("z_m"), 0.1 * 2 * 1.645)),
            withinPercentage(3));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void theSearchModelHasTheParticleFiltersLikelihood(int number) throws IOException {
    JsonNode search = ReferenceSeries.group("search");
    JsonNode result = filter("search", number, "");

    assertThat(result.path("logLikelihood").asDouble())
        .isCloseTo(search.path("cases").get(number).path("logLikelihood").asDouble(), within(1.0));
    double[] miss =
        Vectors.minus(
            column(table("smoothed"), "shock,y", 3),
            numbers(search.path("truth").path("z_y"), 0.02));
    assertThat(Math.sqrt(Vectors.meanSquare(miss))).isLessThan(0.12 * 0.02);

    double[] sum =
        Stream.of("no shocks", "y", "x")
            .map(
                source ->
                    assertDoesNotThrow(() -> column(table("decomposition"), "u," + source, 3)))
            .reduce(Vectors::plus)
            .orElseThrow();
    double[] smoothed = column(table("smoothed"), "observable,u", 3);
    assertThat(sum).containsExactly(smoothed, within(5e-4));
    assertThat(Vectors.plus(sum, column(table("decomposition"), "u,approximation", 3)))
        .containsExactly(smoothed, within(1e-9));
    assertThat(column(table("smoothed"), "observable,f", 3)).hasSize(228);
  }

  @Test
  void aShocksForecastIsItsClosedForm() throws IOException {
    filter("linear", 0, LINEAR);
    double last = column(table("smoothed"), "shock,z", 3)[119];
    double sd = 0.05 * Math.sqrt(1 - Math.exp(-2 * 0.5 * 2));
    assertThat(column(table("forecast"), "shock,z", 4)[23])
        .isCloseTo(last * Math.exp(-1) - 1.645 * sd, within(0.2 * sd));
    assertThat(column(table("forecast"), "shock,z", 5)[23])
        .isCloseTo(last * Math.exp(-1) + 1.645 * sd, within(0.2 * sd));
    assertThat(
            Vectors.plus(column(table("variance"), "k,z", 3), column(table("variance"), "k,m", 3)))
        .containsOnly(new double[] {1}, within(1e-9));
  }

  /** With no measurement error, differences hold all that the levels do but the first level. */
  @Test
  void growthRatesHaveTheLikelihoodOfTheLevelsGivenTheFirst() throws IOException {
    String keys = LINEAR + "data.series { q = null, k { error = 0, log = true } }\n";
    double levels = filter("linear", 0, keys).path("logLikelihood").asDouble();
    JsonNode growth = filter("linear", 0, keys + "data.series.k.growth = true");
    assertThat(growth.path("observations").asInt()).isEqualTo(119);
    assertThat(growth.path("logLikelihood").asDouble()).isCloseTo(levels, within(4.0));
  }

  @Test
  void aRemovedTrendLeavesNoTrace() throws IOException {
    Path job = ReferenceSeries.job(folder, "linear", 0, LINEAR + "data.series.q.detrend = linear");
    Supplier<Double> likelihood =
        () ->
            InProcess.run("filter", job, "--out", folder.resolve("run"), "--json")
                .json()
                .path("logLikelihood")
                .asDouble();
    double before = likelihood.get();
    double[] q =
        numbers(
            ReferenceSeries.group("linear").path("cases").get(0).path("series").get(1).path("data"),
            1);
    Files.write(
        folder.resolve("q.csv"),
        Stream.concat(
                Stream.of("date,value"),
                IntStream.range(0, q.length)
                    .mapToObj(t -> ReferenceSeries.label(t, 1) + "," + (q[t] + 50 + 0.3 * t)))
            .toList());
    assertThat(likelihood.get()).isCloseTo(before, within(1e-6));
  }

  @Test
  void anExtremeMonthIsNamedUntilItIsExcluded() throws IOException {
    Path job = ReferenceSeries.job(folder, "search", 1, "");
    Path series = folder.resolve("u.csv");
    Files.writeString(series, Files.readString(series).replaceAll("2018-04,.*", "2018-04,0.2"));
    JsonNode result = InProcess.run("filter", job, "--out", folder.resolve("run"), "--json").json();
    assertThat(result.path("trusted").asBoolean()).isFalse();
    assertThat(result.path("warnings").get(0).asText()).contains("2018-04", "data.exclude");
    assertThat(
            InProcess.run(
                    "filter",
                    job,
                    "--out",
                    folder.resolve("run"),
                    "--json",
                    "--set",
                    "data.exclude=[{from=2018-04,to=2018-04}]")
                .json()
                .path("warnings"))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"linear", "network"})
  void aReplayFollowsHistoryAndAStartDecaysFromIt(String method) throws IOException {
    filter(
        "linear",
        0,
        "solver.method = "
            + method
            + """

            experiments.again {
              start.date = 2004-12, years = 3, step = monthly, series = [k, y]
              scenarios { same.replay = true, slower { replay = true, set.parameters.a = 1 }, calm.chance = [] }
            }
            """);
    InProcess.run("experiment", folder.resolve("job.conf"), "again", "--out", folder.resolve("run"))
        .succeeded();
    Map<String, Double> paths =
        Product.longTable(folder.resolve("run/experiments/again/paths.csv"));
    Function<String, double[]> path =
        name ->
            paths.entrySet().stream()
                .filter(row -> row.getKey().matches(name))
                .mapToDouble(Map.Entry::getValue)
                .toArray();
    double[] smoothed = Arrays.copyOfRange(column(table("smoothed"), "observable,k", 3), 59, 96);
    assertThat(path.apply("same,.*,k")).containsExactly(smoothed, within(0.002));
    assertThat(Vectors.maxAbs(Vectors.minus(path.apply("slower,.*,k"), path.apply("same,.*,k"))))
        .isGreaterThan(0.008);
    double shock = column(table("smoothed"), "shock,z", 3)[59];
    assertThat(path.apply("calm,.*,y")[12] - 1 - (path.apply("calm,.*,k")[12] - 1) / 3)
        .isCloseTo(shock * Math.exp(-0.5), within(1e-4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          data.series { k.error = 0, q.error = 0, y.error = 0 }     | 3 series without measurement error
          data.hp-filter = 1600                                     | two-sided
          data.series.k { log = true, scale = -1 }                  | in 2000-01, which has no logarithm
          data.series.k.error = [0.1, 0.01]                         | low below high
          data.series.k.scale = null, data.series.K = ${data.series.k} | does not observe
          data.from = 2009-11, data.series.k.detrend = mean         | too few values
          solver.riskless = true                                    | shock y: sd 0.02, reversion 0.3
          free.a = [3, 4]                                           | a = 2 is outside its bounds
          estimate.priors.a.distribution = uniform                  | needs estimate.method = likelihood
          data.moments = [k]                                        | data.moments would ignore it
          """)
  void badInputIsRefusedBeforeSolving(String keys, String message) throws IOException {
    Product.Ended ended =
        InProcess.run(
            "filter",
            ReferenceSeries.job(folder, "linear", 1, keys),
            "--out",
            folder.resolve("run"));
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains(message).doesNotContain("solve:");
  }

  @Test
  void aMarkovChainIsRefusedWithTheWayToRewriteIt() {
    assertThat(
            InProcess.run(
                    "filter",
                    Product.HOME.resolve("conf/tutorials/us-search.conf"),
                    "--out",
                    folder.resolve("run"))
                .err())
        .contains("Markov chain", "shock y: sd");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          start.date = 2030-01                                      | from 2000-01 to 2009-12
          replay = true                                             | needs start.date
          start.date = 2004-12, replay = true                       | Set step = monthly
          start.date = 2004-12, replay = true, impulse.z = 0.01     | cannot have an impulse
          """)
  void aBadReplayIsRefused(String keys, String message) throws IOException {
    assertThat(
            InProcess.run(
                    "experiment",
                    ReferenceSeries.job(
                        folder, "linear", 0, "experiments.e { years = 1, " + keys + " }"),
                    "e",
                    "--out",
                    folder.resolve("run"))
                .err())
        .contains(message)
        .doesNotContain("solve:");
  }

  @Test
  void shocksThatDieTooFastLeaveAutocorrelatedErrors() throws IOException {
    assertThat(
            filter(
                    "linear",
                    0,
                    LINEAR + "parameters { speed_y = 30, sd_y = 1, speed_m = 30, sd_m = 0.3 }")
                .path("warnings")
                .toString())
        .contains("autocorrelated");
  }

  @Test
  void exactSeriesThatDetermineEachOtherBreakTheFilter() throws IOException {
    Path job =
        ReferenceSeries.job(
            folder,
            "linear",
            0,
            LINEAR + "data.series { q = null, k.error = 0, twin = ${data.series.k} }");
    Files.writeString(
        folder.resolve("investment.model"), ReferenceSeries.INVESTMENT + "observe twin = k");
    Product.Ended ended = InProcess.run("filter", job, "--out", folder.resolve("run"));
    assertThat(ended.status()).isEqualTo(1);
    assertThat(ended.err()).contains("the filter breaks down in 2000-01");
  }
}
