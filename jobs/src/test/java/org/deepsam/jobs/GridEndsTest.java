package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.deepsam.solver.steady.HeldBack;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A grid that stops too soon is warned of, and one that starts too low is refused. */
class GridEndsTest {
  private static final String SAVERS =
      """
      parameter r = 0.04
      index a = %s
      index l = [0.3, 1.7]
      value V[a, l] guess -20 / (0.9 + 0.05 * a + 0.2 * l)
      distribution g[a, l] total 1, guess 1
      saving = upwind(l + r * a - max(d(V, a), 1e-6)^(-1/2))
      c = l + r * a - saving
      flow V = %s - 0.05 * V
      move a: drift saving
      jump l: at rate 0.4
      observe A = sum(a * g)
      """;

  @TempDir Path folder;

  private Path job(String model) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    return Files.writeString(folder.resolve("job.conf"), "model = m.model");
  }

  private static void assertWarnsOf(Product.Ended ended, String ends) {
    assertThat(ended.status()).as(ended.err()).isZero();
    assertThat(ended.err().contains("lower end of the grid a")).isEqualTo(ends.contains("lower"));
    assertThat(ended.err().contains("upper end of the grid a")).isEqualTo(ends.contains("upper"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          grid(0, 4, 21)               | upper
          grid(0, 60, 41)              | neither
          grid(0, 4, 21), limits both  | neither
          grid(0, 4, 21), limits none  | lower upper
          """)
  void saversAreHeldBack(String grid, String ends) throws IOException {
    assertWarnsOf(InProcess.run("steady-state", job(SAVERS.formatted(grid, "-1 / c"))), ends);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          drift 0.1                    | upper
          up 0.1, down 0.3             | lower
          variance 0.1                 | lower upper
          drift -a, variance 0.05      | neither
          drift 1 - a^2                | neither
          """)
  void movesAreHeldBack(String move, String ends) throws IOException {
    String model =
        """
        index a = grid(-1, 1, 41)
        value V[a] guess 1
        distribution g[a] total 1
        flow V = a - V
        observe A = sum(a * g)
        move a:\
        """
            + move;
    assertWarnsOf(InProcess.run("steady-state", job(model)), ends);
  }

  @Test
  void theBoundsOfFreeParametersAreSearched() throws IOException {
    Path job = job(SAVERS.formatted("grid(0, 25, 26)", "-1 / c"));
    assertThat(HeldBack.withinBounds(ModelFileTest.job(job, "parameters.r=0.02").steadyStates()))
        .isEmpty();
    assertThat(HeldBack.withinBounds(ModelFileTest.job(job, "free.r=[0,0.048]").steadyStates()))
        .singleElement()
        .asString()
        .contains("upper end of the grid a", "at r = 0.048");
  }

  @ParameterizedTest
  @CsvSource({"-1 / c", "-c^(-1)", "log(c)"})
  void aGridBelowTheNaturalLimitIsRefused(String utility) throws IOException {
    Product.Ended ended =
        InProcess.run("steady-state", job(SAVERS.formatted("grid(-10, 20, 61)", utility)));
    assertThat(ended.status()).isNotZero();
    assertThat(ended.err()).contains("c is -0.1 at a -10, l 1");
  }
}
