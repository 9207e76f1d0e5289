package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The gallery's models in which vacancies reach zero, and in which jobs are destroyed. */
class KinksTest {
  @TempDir Path run;

  /** The figures are those of bench/disasters_without_network.py. */
  @Test
  void theCyclicalMomentsAreThoseOfFiniteDifferences() {
    InProcess.run("solve", Product.HOME.resolve("conf/disasters.conf"), "--out", run).succeeded();
    Map<String, Double> exact =
        Map.of(
            "mean(u)", 0.06169, "sd(log u)", 0.17895, "sd(v)", 0.005901, "corr(log u,v)", -0.6765);
    JsonNode found =
        InProcess.run(
                Stream.concat(
                        Stream.of("simulate", run, "--json"),
                        exact.keySet().stream().map(name -> "--moment=" + name))
                    .toArray())
            .json()
            .get("moments");
    exact.forEach(
        (name, value) ->
            assertThat(found.get(name).doubleValue())
                .as(name)
                .isCloseTo(value, Percentage.withPercentage(3)));
  }

  @Test
  void aRecessionBeginsWithAWaveOfSeparations() throws IOException {
    InProcess.run(
            "experiment",
            Product.HOME.resolve("conf/job-destruction.conf"),
            "recession",
            "--out",
            run)
        .succeeded();
    double[] separations =
        Files.readAllLines(run.resolve("experiments/recession/paths.csv")).stream()
            .map(line -> line.split(",", -1))
            .filter(cells -> cells[2].equals("separations"))
            .mapToDouble(cells -> Double.parseDouble(cells[3]))
            .toArray();
    assertThat(separations[0]).isGreaterThan(1.1 * separations[separations.length - 1]);
  }
}
