package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Agents consume their endowment, so a reform that scales it has a known worth. */
class WelfareTest {
  @TempDir Path folder;

  private Product.Ended run(String utility, String keys, String... flags) throws IOException {
    Files.writeString(
        folder.resolve("m.model"),
        """
        parameter gamma = 2, rho = 0.05, scale = 1, poor = 0.5, level = 1
        index l = 2
        shock z: sd 0.01, reversion 1
        value V[l] guess -20
        distribution g[l] total 1
        income[l] = [poor, 1.5]
        c = exp(z) * scale * level * income
        flow V = %s - rho * V
        jump l: at rate 0.2
        observe C = sum(c * g)
        detail c
        """
            .formatted(utility));
    Files.writeString(folder.resolve("targets.csv"), "moment,value,se\nC,1,0.02\n");
    Path job =
        Files.writeString(
            folder.resolve("job.conf"),
            """
            model = m.model, solver.method = linear
            experiments.reform {
              years = 1, welfare {}
              scenarios { base {}, more { set.parameters.scale = 1.03, start.like = base, against = base } }
            }
            """
                + keys);
    return InProcess.run(
        Stream.concat(
                Stream.of("experiment", job, "reform", "--out", folder.resolve("run"), "--json"),
                Stream.of(flags))
            .toArray());
  }

  @ParameterizedTest
  @CsvSource({"-1 / c, 2", "1 - 1 / c, 2", "log(c), 1", "2 * sqrt(c), 0.5"})
  void scalingConsumptionIsWorthThatMuchInEveryCell(String utility, double gamma)
      throws IOException {
    assertThat(run(utility, "parameters.gamma = " + gamma).json().at("/welfare/more").doubleValue())
        .isCloseTo(0.03, within(1e-7));
    assertThat(
            Files.readAllLines(folder.resolve("run/experiments/reform/welfare.csv")).stream()
                .skip(1))
        .hasSize(3)
        .allSatisfy(
            line ->
                assertThat(Double.parseDouble(line.split(",", -1)[3]))
                    .isCloseTo(0.03, within(1e-7)));
  }

  /**
   * With u = −1/c, 1 + λ is the ratio of the mean utilities, and its slope in poor gives the band.
   */
  @Test
  void aTransferHasItsBandAtTheEstimate() throws IOException {
    JsonNode summary =
        run(
                "-1 / c",
                """
                free.poor = [0.3, 0.7], targets = targets.csv, sweep.draws = 40
                experiments.reform.scenarios.more.set.parameters { scale = null, poor = 0.6 }
                """,
                "--at=estimate")
            .json();
    assertThat(summary.at("/welfare/more").doubleValue())
        .isCloseTo((2 + 2 / 3.0) / (1 / 0.6 + 2 / 3.0) - 1, within(1e-4));
    String[] total =
        Files.readAllLines(folder.resolve("run/experiments/reform/welfare.csv"))
            .get(1)
            .split(",", -1);
    assertThat(Double.parseDouble(total[5]) - Double.parseDouble(total[4]))
        .isCloseTo(2 * 1.96 * 0.04 * 4 / (1 / 0.6 + 2 / 3.0), withinPercentage(2));
  }

  @Test
  void anotherUtilityOrAMissingComparisonIsRefused() throws IOException {
    assertThat(run("-1 / c - 0.3", "").err())
        .contains("is not the discounted utility", "welfare.consumption-value");
    assertThat(run("-1 / c", "experiments.reform.scenarios.more.against = null").err())
        .contains("none has the key against");
    assertThat(run("-1 / c", "experiments.reform.welfare.consumption = food").err())
        .contains("detail food");
    assertThat(run("-1 / c", "experiments.reform.welfare.discount = rh").err())
        .contains("Did you mean rho?");
  }
}
