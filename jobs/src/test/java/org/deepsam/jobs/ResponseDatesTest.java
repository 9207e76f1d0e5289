package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Responses against their closed forms, whichever dates are reported. */
class ResponseDatesTest {
  /** From the high state E[z] = 0.1·exp(−t). The stock n is the number of switches, as it fades. */
  private static final String MODEL =
      """
      shock z: states [low, high], values [-0.1, 0.1], rates [[0, 0.5], [0.5, 0]]
      value V guess 1
      state k guess 1
      state n guess 1
      flow V = 1 + z - V
      drift k = 1 + z - k - 3 * (k - 1)
      drift n = 1 - n
      at switch n = n + 0.01 * (next(z) == low)
      observe z, k, n
      """;

  @TempDir static Path folder;

  private Map<String, String> cells = Map.of();

  @BeforeAll
  static void write() throws IOException {
    Files.writeString(folder.resolve("m.model"), MODEL);
    Files.writeString(
        folder.resolve("job.conf"),
        """
        model = "m.model"
        experiments.e {
          start.distribution = [1, 1], path = [{ state = high }], years = 2, paths = 2000
          method = first-order
        }
        """);
  }

  private JsonNode run(String keys) throws IOException {
    Path out = folder.resolve("run");
    JsonNode summary =
        InProcess.run(
                "experiment",
                folder.resolve("job.conf"),
                "e",
                "--out",
                out,
                "--json",
                "--set",
                "experiments.e={" + keys + "}")
            .json();
    cells =
        Files.readAllLines(out.resolve("experiments/e/paths.csv")).stream()
            .map(line -> line.split(",", -1))
            .collect(Collectors.toMap(row -> row[2] + "@" + row[1], row -> row[3]));
    return summary;
  }

  private double at(String series, int year) {
    return Double.parseDouble(cells.get(series + "@" + year));
  }

  private void assertFollows(String series, DoubleUnaryOperator exact, double largestError) {
    for (int year = 1; year <= 2; year++) {
      double error = at(series + ":se", year);
      assertThat(error).isPositive().isLessThan(largestError);
      assertThat(at(series, year)).isCloseTo(exact.applyAsDouble(year), within(3.5 * error));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"method = network", "method = first-order", "feedback = false"})
  void meansFollowTheClosedFormAtAnyStep(String method) throws IOException {
    run(method + ", step = 1");
    assertFollows("z", t -> 0.1 * Math.exp(-t), 0.002);
    assertFollows("k", t -> 1 + 0.1 * (Math.exp(-t) - Math.exp(-4 * t)) / 3, 4e-4);
    // Jumps come at the rate 0.5·P(high) = 0.25·(1 + exp(−t)).
    assertFollows("n", t -> 1 + 0.0025 * (1 - Math.exp(-t) + t * Math.exp(-t)), 1e-4);
    double shock = at("z", 1);
    double stock = at("k", 1);
    run(method + ", step = 0.04");
    assertThat(at("z", 1)).isCloseTo(shock, within(1e-9));
    assertThat(at("k", 1) - 1).isCloseTo(stock - 1, withinPercentage(0.1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.1})
  void anImposedSpellMayEndBetweenDates(double step) throws IOException {
    JsonNode summary =
        run("chance = [], path = [{ state = high, years = 0.7 }, { state = low }], step = " + step);
    double atSwitch = 0.025 * (1 - Math.exp(-4 * 0.7));
    assertThat(at("k", 1) - 1)
        .isCloseTo(-0.025 + (atSwitch + 0.025) * Math.exp(-4 * 0.3), within(5e-5));
    assertThat(at("n", 1) - 1).isCloseTo(0.01 * Math.exp(-0.3), withinPercentage(0.1));
    assertThat(cells).doesNotContainKey("k:se@1");
    assertThat(summary.get("simulationErrors")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"false, 0.1", "true, 0"})
  void chanceTakesOverWhenTheImposedYearsEnd(boolean redraw, double mean) throws IOException {
    run("path = [{ state = high, years = 0.4 }], step = 1, redraw = " + redraw);
    assertFollows("z", t -> mean * Math.exp(0.4 - t), 0.003);
  }

  @Test
  void theErrorIsReportedInEveryUnitAndIsUnknownForOnePath() throws IOException {
    JsonNode summary = run("step = 2, units = [percent-change, level], series = [k]");
    assertThat(at("k:se", 2)).isCloseTo(100 * at("k:level:se", 2), withinPercentage(0.01));
    assertThat(summary.at("/simulationErrors/baseline/k").doubleValue()).isEqualTo(at("k:se", 2));
    assertThat(folder.resolve("run/tables/simulation-error-e.csv"))
        .content()
        .contains("baseline,k,");

    assertThat(run("step = 2, paths = 1").at("/simulationErrors/baseline/k").isNull()).isTrue();
    assertThat(cells.get("k:se@2")).isEmpty();
  }

  @Test
  void aPathOfTooManyStepsIsRefused() throws IOException {
    Files.writeString(folder.resolve("fast.model"), MODEL.replace("3 * (k", "5000 * (k"));
    Product.Ended ended =
        InProcess.run(
            "experiment",
            folder.resolve("job.conf"),
            "e",
            "--out",
            folder.resolve("run"),
            "--set",
            "experiments.e={ years = 400, paths = 1, set.model = \"%s\" }"
                .formatted(folder.resolve("fast.model")));
    assertThat(ended.status()).isEqualTo(1);
    assertThat(ended.err()).contains("too many time steps");
  }
}
