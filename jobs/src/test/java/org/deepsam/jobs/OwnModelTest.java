package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a user meets who brings their own model, units or bounds. */
class OwnModelTest {
  private static final String SMALL_GRID = "grid={workers=2,firms=3}";

  @TempDir Path folder;

  private Path run() {
    return folder.resolve("run");
  }

  private Product.Ended command(List<Object> words, String... settings) {
    return InProcess.run(
        Stream.of(
                words.stream(),
                Stream.of("--out", run(), "--json"),
                Arrays.stream(settings).flatMap(s -> Stream.of("--set", s)))
            .flatMap(s -> s)
            .toArray());
  }

  private Product.Ended solve(String conf, String... settings) {
    return command(List.of("solve", InProcess.conf(conf)), settings);
  }

  private JsonNode simulate(String... options) {
    return InProcess.run(
            Stream.concat(Stream.of("simulate", run(), "--json"), Arrays.stream(options)).toArray())
        .json()
        .get("moments");
  }

  private static String[] inUnits(double unit, String... more) {
    return Stream.concat(
            Stream.of(
                SMALL_GRID,
                "parameters={b="
                    + 0.03 * unit
                    + ",c="
                    + 9.46 * unit
                    + ",xi="
                    + 2.5 / unit
                    + ",xi-e="
                    + 0.02 / unit
                    + "}",
                "states=[{name=low,productivity="
                    + 0.985 * unit
                    + "},{name=high,productivity="
                    + 1.015 * unit
                    + "}]"),
            Arrays.stream(more))
        .toArray(String[]::new);
  }

  @Test
  void theSameEconomyInOtherUnitsGetsTheSameVerdictAndMoments() {
    solve("ojs", inUnits(1)).succeeded();
    JsonNode expected = simulate();
    for (double unit : new double[] {40_000, 1.0 / 365}) {
      assertThat(solve("ojs", inUnits(unit)).json().get("estimatedError").doubleValue())
          .isLessThan(0.01);
      JsonNode found = simulate();
      assertThat(found.get("mean(U)").doubleValue())
          .isCloseTo(expected.get("mean(U)").doubleValue(), withinPercentage(0.005));
      assertThat(found.get("sd(U)").doubleValue())
          .isCloseTo(expected.get("sd(U)").doubleValue(), withinPercentage(0.2));
    }
    // Small units do not hide a rough solution, and a tolerance is still in the model's units.
    assertThat(solve("ojs", inUnits(1.0 / 365, "solver.steps=15")).status()).isEqualTo(1);
    assertThat(solve("ojs", inUnits(40_000, "solver={steps=300,tolerance=1e-6}")).err())
        .contains("The mean squared residual on fresh samples", "above 1e-6");
  }

  @Test
  void aToleranceAcceptsARoughSolutionButTheErrorIsStillShown() {
    Product.Ended ended = solve("lower-bound", "solver={steps=15,tolerance=1}");
    assertThat(ended.json().get("estimatedError").doubleValue()).isGreaterThan(0.05);
    assertThat(ended.err()).contains("It is accepted only because solver.tolerance is set");
  }

  @Test
  void hopelessBoundsAreRefusedBeforeTrainingAndTheProposedOnesWork() {
    Product.Ended refused = solve("ojs-identified", SMALL_GRID, "free.b=[0,1.9]");
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).contains("no feasible steady state").doesNotContain("training");
    solve(
            "ojs-identified",
            SMALL_GRID,
            "solver.steps=2000",
            StringUtils.substringBetween(refused.err(), "--set '", "'"))
        .succeeded();
  }

  @Test
  @Tag("slow")
  void veryWideBoundsEndWithBoundsThatWork() {
    Product.Ended refused =
        solve("ojs-identified", "free={beta=[0.1,0.95],kappa=[3,30],c=[1,25],delta=[0.02,0.5]}");
    assertThat(refused.status()).isEqualTo(1);
    solve("ojs-identified", StringUtils.substringBetween(refused.err(), "--set '", "'"))
        .succeeded();
  }

  private double path(String scenario, String years, String series) throws IOException {
    String start = scenario + "," + years + "," + series + ",";
    return Double.parseDouble(
        Files.readAllLines(run().resolve("experiments/own/paths.csv")).stream()
            .filter(line -> line.startsWith(start))
            .findFirst()
            .orElseThrow()
            .substring(start.length()));
  }

  /**
   * Employment follows dn/dt = (1 − n)/2 and loses 15% when the state falls. Its value is convex.
   */
  @Test
  void experimentsJumpAtSwitchesReachDistantStartsAndOfferTheFirstOrderSolution()
      throws IOException {
    command(
            List.of("experiment", InProcess.conf("textbook/layoffs"), "own"),
            """
            experiments.own={
              start.steady = "2", path = [{ state = "1" }], chance = [], years = 2, step = 1
              scenarios { global {}, linear.method = first-order, distant.start.distribution = [0.2] }
              scenarios { held.feedback = false, unshaken.start.distribution = [1] }
            }\
            """)
        .succeeded();
    assertThat(path("global", "0", "n:start")).isCloseTo(1, within(1e-9));
    assertThat(path("global", "0", "n")).isCloseTo(0.85, within(1e-6));
    assertThat(path("held", "1", "value"))
        .as("values are held where they were before the jump")
        .isCloseTo(path("unshaken", "0", "value"), within(1e-3))
        .isNotCloseTo(path("global", "0", "value"), within(1e-2));
    assertThat(path("linear", "2", "n")).isCloseTo(1 - 0.15 * Math.exp(-1), within(1e-4));
    assertThat(path("distant", "2", "n")).isCloseTo(1 - 0.8 * Math.exp(-1), within(5e-4));
    assertThat(Product.stage(run(), "solve for the start of distant").get("certified").asBoolean())
        .isTrue();
    assertThat(path("global", "0", "value") - path("linear", "0", "value")).isBetween(0.005, 0.1);
    assertThat(
            simulate().get("mean(value)").doubleValue()
                - simulate("--method", "first-order").get("mean(value)").doubleValue())
        .isBetween(0.005, 0.1);
    assertThat(run().resolve("tables/accuracy.csv")).content().contains("value,");
  }

  /** No probe of the equations sees a constraint that is slack. */
  @Test
  void aPlugInWhoseCodeHasChangedReusesNothing() throws IOException {
    FileUtils.copyDirectory(
        Product.HOME.resolve("jobs/src/test/fixtures/format-1-plug-in").toFile(), folder.toFile());
    Path source = folder.resolve("Entry.java");
    String original = Files.readString(source);
    for (String constraint :
        List.of("firms", "\n/* a comment */ firms", "firms.plus(1)", "firms.plus(2)")) {
      Files.writeString(
          source, original.replace("(\"firms\", firms)", "(\"firms\", " + constraint + ")"));
      Path jar = PlugInJar.build(source);
      boolean changed = constraint.contains("plus");
      assertThat(InProcess.run("simulate", run(), "--moment", "N", "--jars", jar).status())
          .isEqualTo(changed ? 2 : 0);
      command(
              List.of("solve", folder.resolve("job.conf"), "--jars", jar),
              changed ? new String[] {"solver.steps=1500"} : new String[0])
          .succeeded();
      assertThat(Product.stage(run(), "solve").get("reused").asBoolean())
          .as(constraint)
          .isEqualTo(!changed);
    }
  }
}
