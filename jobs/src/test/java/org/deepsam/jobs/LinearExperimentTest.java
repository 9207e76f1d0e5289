package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.deepsam.common.Text;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Linear scenarios, against closed forms and another program's responses. */
class LinearExperimentTest {
  /** V = z / 1.5, and k follows V at the rate d. */
  private static final String BROWNIAN =
      """
      parameter a = 1, d = 2
      shock z: sd 0.02, reversion 0.5
      value V guess 0
      state k guess 0.5
      flow V = z - V
      drift k = a + V - d * k
      observe z, V, k
      """;

  /** The mean of y is zero and it decays at the rate 1, so V = y / 2. */
  private static final String CHAIN =
      """
      shock y: states [low, high], values [-0.01, 0.03], rates [[0, 0.25], [0.75, 0]]
      value V guess 0
      state k guess 0.5
      flow V = y - V
      drift k = 1 + V - 2 * k
      observe y, V, k
      """;

  /** The quantile one standard deviation above a normal mean. */
  private static final String ONE_SD = "quantiles = [0.8413447461], ";

  @TempDir Path folder;

  private Map<String, String> cells = Map.of();

  private Path out() {
    return folder.resolve("run");
  }

  private Path job(String model, String keys) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    return Files.writeString(
        folder.resolve("job.conf"),
        "model = m.model, solver.steps = 200\n"
            + "experiments.e { years = 2, step = 0.5, method = linear }\n"
            + "experiments.e { "
            + keys
            + " }");
  }

  private Product.Ended run(String model, String keys) throws IOException {
    Product.Ended ended =
        InProcess.run("experiment", job(model, keys), "e", "--out", out(), "--json").succeeded();
    read("e");
    return ended;
  }

  private void read(String experiment) throws IOException {
    cells =
        Files.readAllLines(out().resolve("experiments/" + experiment + "/paths.csv")).stream()
            .collect(
                Collectors.toMap(
                    line -> line.substring(0, line.lastIndexOf(',')),
                    line -> line.substring(line.lastIndexOf(',') + 1)));
  }

  private double at(String scenario, String series, double years) {
    return Double.parseDouble(cells.get(scenario + "," + Text.exact(years) + "," + series));
  }

  private void assertPath(String scenario, String series, DoubleUnaryOperator exact) {
    for (double t : new double[] {0, 0.5, 1, 2}) {
      assertThat(at(scenario, series, t))
          .as("%s of %s at %s", series, scenario, t)
          .isCloseTo(exact.applyAsDouble(t), within(3e-7));
    }
  }

  private JsonNode record() throws IOException {
    return new ObjectMapper().readTree(out().resolve("run.json").toFile());
  }

  /** Of k, to a unit move of z. */
  private static double response(double t) {
    return t < 0 ? 0 : (Math.exp(-0.5 * t) - Math.exp(-2 * t)) / 2.25;
  }

  @Test
  void brownianShocksHaveTheirClosedFormsAndNothingIsTrained() throws IOException {
    Product.Ended ended =
        run(
            BROWNIAN,
            ONE_SD
                + """
                scenarios {
                  fan {}
                  once.impulse.z = 0.01
                  twice.impulse.z.path = [0.01, 0]
                  poor.start { steady = true, factor = 0.5 }
                  given.start.distribution = [0.75]
                  reform { set.parameters.a = 2, start.like = fan, against = fan }
                  held { hold { parameter = a, target = k, value = 0.6 } }
                  fitted { start.like = fan, calibrate { free.a = [0.5, 3], series = k, at = 2, values = [1] } }
                }\
                """);
    assertPath("fan", "z:q84.1345", t -> 0.02 * Math.sqrt(1 - Math.exp(-t)));
    assertPath(
        "fan",
        "k:q84.1345",
        t ->
            0.5
                + 0.02
                    / 2.25
                    * Math.sqrt(
                        1
                            - Math.exp(-t)
                            - 0.8 * (1 - Math.exp(-2.5 * t))
                            + 0.25 * (1 - Math.exp(-4 * t))));
    assertPath("once", "k", t -> 0.5 + 0.01 * response(t));
    assertPath("once", "k:q84.1345", t -> 0.5 + 0.01 * response(t));
    assertPath("twice", "k", t -> 0.5 + 0.01 * (response(t) - Math.exp(-0.25) * response(t - 0.5)));
    assertPath("poor", "k", t -> 0.5 - 0.25 * Math.exp(-2 * t));
    assertPath("given", "k", t -> 0.5 + 0.25 * Math.exp(-2 * t));
    assertPath("reform", "k", t -> 0.5 * (1 - Math.exp(-2 * t)));
    assertPath("reform", "k:q84.1345", t -> 0.5 * (1 - Math.exp(-2 * t)));
    assertPath("held", "k", t -> 0.6);
    assertThat(ended.json().at("/calibrated/fitted/a").doubleValue())
        .isCloseTo(1 + 1 / (1 - Math.exp(-4)), within(1e-3));
    assertThat(ended.json().at("/methods/fan").asText()).isEqualTo("linear");
    assertThat(ended.err()).doesNotContain("training");
    assertThat(out().resolve("solve")).doesNotExist();
    assertThat(record().at("/results/experiment-e/current").asBoolean()).isTrue();
  }

  @Test
  void soHasAChain() throws IOException {
    run(
        CHAIN,
        ONE_SD
            + """
            scenarios {
              usual {}
              boom.path = [{ state = high, years = 0.75 }]
              stuck { path = [{ state = high }], chance = [] }
              ending { path = [{ state = high }], chance = [low] }
              redrawn { path = [{ state = high, years = 1 }], redraw = true }
              resting { start.steady = high, chance = [] }
            }\
            """);
    assertPath("usual", "y:q84.1345", t -> Math.sqrt(3e-4));
    DoubleUnaryOperator boom = t -> 0.03 * Math.exp(-Math.max(0, t - 0.75));
    assertPath("boom", "V", t -> boom.applyAsDouble(t) / 2);
    assertPath(
        "boom",
        "y:q84.1345",
        boom.andThen(y -> y + Math.sqrt(Math.max(0, (0.03 - y) * (y + 0.01)))));
    assertPath("stuck", "k", t -> 0.5 + 0.0075 * (1 - Math.exp(-2 * t)));
    assertPath("ending", "y", t -> -0.01 + 0.04 * Math.exp(-0.75 * t));
    assertPath("redrawn", "y", t -> t < 1 ? 0.03 : 0);
    assertPath("redrawn", "y:q84.1345", t -> t < 1 ? 0.03 : Math.sqrt(3e-4));
    assertPath("resting", "k", t -> 0.5075);
  }

  @Test
  void aLinearJobTrainsOnlyForTheScenarioThatAsks() throws IOException {
    Product.Ended ended =
        run(
            BROWNIAN,
            "impulse.z = 0.01, chance = [], scenarios { line {}, global.method = network } },"
                + " solver { method = linear");
    assertThat(ended.err()).contains("solve for global");
    assertThat(at("global", "k", 1)).isCloseTo(at("line", "k", 1), within(1e-4));
    assertThat(Files.readString(out().resolve("report.html")))
        .contains("By the linear solution: line.", "By the global solution: global.");
  }

  @Test
  void anEarlierSolutionStaysOnRecordOnlyForTheSameJob() throws IOException {
    InProcess.run("solve", job(BROWNIAN, ""), "--out", out()).succeeded();
    run(BROWNIAN, "");
    assertThat(record().at("/results/solution/current").asBoolean()).isTrue();
    assertThat(out().resolve("tables/certificate.csv")).exists();
    InProcess.run("simulate", out()).succeeded();
    run(BROWNIAN.replace("d = 2", "d = 3"), "");
    assertThat(record().get("stages").has("solve")).isFalse();
    assertThat(out().resolve("tables/certificate.csv")).doesNotExist();
  }

  @Test
  void theOneAssetModelRespondsAsInTheReference() throws IOException {
    InProcess.run(
            "experiment",
            Product.HOME.resolve("conf/one-asset.conf"),
            "responses",
            "--set",
            "grid.a=40",
            "--out",
            out())
        .succeeded();
    read("responses");
    JsonNode reference =
        new ObjectMapper()
            .readTree(
                Product.HOME.resolve("solver/src/test/resources/reference/large.json").toFile());
    double[] years = new ObjectMapper().convertValue(reference.get("years"), double[].class);
    for (String series : new String[] {"Y", "C", "pi", "r", "i", "B"}) {
      for (int date = 0; date < years.length; date++) {
        JsonNode known = reference.at("/cases/one-asset-40/impulse");
        assertThat(at("monetary", series, years[date]) / 0.0025)
            .isCloseTo(known.get("m").get(series).get(date).doubleValue(), within(2e-4));
        assertThat(at("spending", series, years[date]) / 0.005)
            .isCloseTo(known.get("x").get(series).get(date).doubleValue(), within(2e-4));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          chain|feedback = false|method = first-order or network
          chain|quantiles = [0.1], scenarios { a.method = network, b.against = a }|give both one method
          chain|quantiles = [0.1], scenarios { a.path = [{ state = high }], b.against = a }|switch differently
          one-asset|series = [g], scenarios { a.method = network, b {} }|only a summary
          one-asset|start { steady = true, factor = 2 }|not conserved
          """)
  void whatCannotBeDoneIsRefusedBeforeAnyTraining(String model, String keys, String advice)
      throws IOException {
    String text =
        model.equals("chain")
            ? CHAIN
            : Files.readString(Product.HOME.resolve("conf/models/one-asset.model"))
                .replace("20, 200", "20, 40");
    assertThat(InProcess.run("experiment", job(text, keys), "e", "--out", out()).err())
        .contains(advice);
    assertThat(out().resolve("solve")).doesNotExist();
    assertThat(out().resolve("experiments")).doesNotExist();
  }
}
