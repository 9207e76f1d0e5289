package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * In the steady state k = (a/(rho + d))², so the a that gives k = 4 is 2·(rho + d), and the b that
 * gives y = 1 is then 1/(2a).
 */
class CalibrateTest {
  private static final String MODEL =
      """
      parameter a = 1, b = 1, rho = 0.05, d = 0.1, s = 0.01
      shock z: sd s, reversion 0.5
      value q guess 5
      state k guess 20
      flow q = a * exp(z) - (rho + d) * q
      drift k = q^2 - k
      calibrate a: k = 4
      calibrate b: y = 1
      observe k, y = b * a * q, used = a, other = b
      """;
  private static final String FREE = "free { d = [0.05, 0.2], s = [0.005, 0.02] }\n";

  @TempDir Path folder;

  private Product.Ended run(String model, String keys, Object... command) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    Path job =
        Files.writeString(
            folder.resolve("job.conf"), "model = m.model, solver.method = linear\n" + keys);
    return InProcess.run(
        Stream.concat(Stream.of(command[0], job), Stream.of(command).skip(1)).toArray());
  }

  @Test
  void theSteadyStateMeetsTheConditionsAndShowsTheValues() throws IOException {
    JsonNode state =
        run(MODEL, "parameters { d = 0.2, a = 0.7 }", "steady-state", "--json")
            .json()
            .at("/states/normal");
    assertThat(state.at("/observables/k").doubleValue()).isCloseTo(4, within(1e-7));
    assertThat(state.at("/details/a").doubleValue()).isCloseTo(0.5, within(1e-8));
    assertThat(state.at("/details/b").doubleValue()).isCloseTo(1, within(1e-7));
    assertThat(state.get("details").fieldNames()).toIterable().containsExactly("q", "a", "b");
  }

  @Test
  void eachDrawHasItsOwnValues() throws IOException {
    Path run = folder.resolve("run");
    run(MODEL, FREE, "solve", "--out", run).succeeded();
    for (double d : new double[] {0.05, 0.123, 0.2}) {
      JsonNode moments =
          InProcess.run(
                  "simulate",
                  run,
                  "--at",
                  "d=" + d,
                  "--moment",
                  "used",
                  "--moment",
                  "other",
                  "--json")
              .json()
              .get("moments");
      assertThat(moments.get("mean(used)").doubleValue()).isCloseTo(2 * (0.05 + d), within(1e-6));
      assertThat(moments.get("mean(other)").doubleValue())
          .isCloseTo(0.25 / (0.05 + d), within(1e-4));
    }
  }

  @Test
  void aReformKeepsTheBaselinesValues() throws IOException {
    Path run = folder.resolve("run");
    run(
            MODEL,
            "experiments.e { years = 1, step = 1, series = [k], scenarios.reform.set.parameters.d ="
                + " 0.25 }",
            "experiment",
            "e",
            "--out",
            run)
        .succeeded();
    String last =
        Files.readAllLines(run.resolve("experiments/e/paths.csv")).stream()
            .filter(line -> line.startsWith("reform,1,k,"))
            .findFirst()
            .orElseThrow();
    assertThat(Double.parseDouble(last.substring(last.lastIndexOf(',') + 1)))
        .isCloseTo(1, within(1e-6));
  }

  @Test
  void aReformMayNotMoveTheCalibration() throws IOException {
    assertThat(
            run(
                    MODEL,
                    FREE + "experiments.e { years = 1, scenarios.reform.set.parameters.d = 0.15 }",
                    "check")
                .err())
        .contains("cannot change d");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          calibrate b: y = 1|calibrate s: y = 1||line 8|does not depend on s
          k = 4|k = -4||line 7|Its left side reached from
          k = 4|k = 4|free.a = [0.1, 2]|line 7|Remove free.a
          calibrate b|calibrate a||line 8|calibrated twice
          calibrate b|calibrate q||line 8|not with parameter
          y = 1|y = 1 + (d > 0.1)|free.d = [0.05, 0.2]|line 7|changes too sharply with d
          """)
  void mistakesAreNamedAtTheirLine(
      String written, String mistake, String keys, String line, String advice) throws IOException {
    assertThat(run(MODEL.replace(written, mistake), Objects.toString(keys, ""), "check").err())
        .contains(line, advice);
  }
}
