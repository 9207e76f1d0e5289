package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Signature;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Series that single precision cannot follow, and series that are not numbers. */
class UnresolvedSeriesTest {
  /** K is z smoothed at the rate 0.1, so its variance is 0.1 / (0.1 + 0.3) of z's. */
  private static final String STOCK =
      """
      shock z: sd 0.02, reversion 0.3, 3 states
      value S guess 1
      state K guess LEVEL
      flow S = 1 + z - S
      drift K = 0.1 * (LEVEL - K) + 0.1 * z
      """;

  @TempDir Path folder;

  private Path job(String model) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    return Files.writeString(folder.resolve("job.conf"), "model = m.model\nsolver.steps = 200");
  }

  @ParameterizedTest
  @ValueSource(strings = {"300", "1e4", "1e8"})
  void aSmallMoveHasItsTrueSpreadAndAConstantHasNone(String level) throws IOException {
    Path job =
        job(STOCK.replace("LEVEL", level) + "observe K, gap = K - " + level + ", one = S / S");
    InProcess.run("solve", job, "--out", folder.resolve("run")).succeeded();
    JsonNode moments =
        InProcess.run("simulate", folder.resolve("run"), "--json").json().get("moments");
    assertThat(moments.get("sd(K)").doubleValue()).isCloseTo(0.01, withinPercentage(3));
    assertThat(moments.get("sd(gap)").doubleValue()).isCloseTo(0.01, withinPercentage(3));
    assertThat(moments.get("sd(one)").doubleValue()).isZero();
  }

  @Test
  void onlySuchModelsPayForDoublePrecision() {
    Function<String, List<String>> small =
        observed ->
            SteadyStates.atMeanState(Fixtures.ofText(STOCK.replace("LEVEL", "1") + observed))
                .precision()
                .smallMoves();
    assertThat(small.apply("observe K, fixed = 7 + S - S")).isEmpty();
    assertThat(small.apply("observe K, shifted = 1e6 + K")).containsExactly("shifted");
    assertThat(small.apply("observe K, square = 1e4 + (K - 1)^2")).containsExactly("square");
    assertThat(SteadyStates.atMeanState(Fixtures.economy("ojs-estimate")).precision().isDouble())
        .isFalse();
  }

  @Test
  void aConditionThatMayBeUndefinedRenamesTheSolution() {
    Predicate<String> renamed =
        observed ->
            Signature.needsExactChoices(Fixtures.ofText(STOCK.replace("LEVEL", "1") + observed));
    assertThat(renamed.test("observe high = log(K - 0.99) > -5")).isTrue();
    assertThat(renamed.test("observe high = K > 1 and log(max(K, 0.1)) > 0")).isFalse();
  }

  @Test
  void anObservableThatIsNotANumberIsNamed() throws IOException {
    Path job = job(STOCK.replace("LEVEL", "1") + "observe K, root = sqrt(K - 1 + 0.001)");
    Product.Ended steady = InProcess.run("steady-state", job);
    assertThat(steady.status()).isOne();
    assertThat(steady.err())
        .contains("the observable root is not a number", "the square root of -0.02", "line 6");
    Product.Ended solved = InProcess.run("solve", job, "--out", folder.resolve("run"));
    assertThat(solved.status()).isOne();
    assertThat(solved.err()).contains("the observable root is not a number");
  }
}
