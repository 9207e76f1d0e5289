package org.deepsam.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Names;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Steady states and linear solutions by sparse matrices, against another program's and against
 * dense matrices.
 */
class LargeModelsTest {
  private static final JsonNode REFERENCE = Fixtures.reference("large");

  private static Economy economy(String model, String... keys) throws IOException {
    return Fixtures.ofText(
        Files.readString(Fixtures.HOME.toPath().resolve("conf/models/" + model + ".model"))
            .replace(", 3 states", "")
            // The reference fixes the width of its smoothing.
            .replace(
                "stop eta: value scrap",
"""
gap = max(scrap - V, 0)
eta = (gap / 0.001)^2
exit: at rate eta, value scrap - 2 / 3 * gap
"""),
        keys);
  }

  private static LinearSolution solve(Economy economy) {
    SteadyStates steadyStates = SteadyStates.atMeanState(economy);
    return new LinearSolutions(steadyStates).at(steadyStates.require(economy.configuredPoint()));
  }

  /** By date and observable. */
  private static Dense path(Economy economy, LinearSolution solution, double[] departure) {
    double[] state =
        solution.state().times(Vectors.concat(new double[economy.valueCount()], departure));
    return Dense.ofRows(
        Arrays.stream(Fixtures.numbers(REFERENCE.get("years")))
            .mapToObj(
                years ->
                    solution.observables().times(solution.motion().exponential(years).times(state)))
            .toList());
  }

  private static void assertPaths(Economy economy, Dense found, JsonNode expected) {
    expected
        .fields()
        .forEachRemaining(
            series -> {
              double[] exact = Fixtures.numbers(series.getValue());
              assertThat(
                      found
                          .transpose()
                          .row(economy.observables().entries().indexOf(series.getKey())))
                  .as(series.getKey())
                  .containsExactly(exact, within(1e-3 * Vectors.maxAbs(exact) + 1e-6));
            });
  }

  private static void check(String name) throws IOException {
    JsonNode known = REFERENCE.get("cases").get(name);
    Economy economy = economy(known.get("model").asText(), "grid = " + known.get("grid"));
    LinearSolution solution = solve(economy);
    known
        .get("steady")
        .fields()
        .forEachRemaining(
            level ->
                assertThat(
                        Fixtures.observable(
                            economy, solution.steady().observables(), level.getKey()))
                    .as(level.getKey())
                    .isCloseTo(level.getValue().doubleValue(), within(2e-6)));
    known
        .get("impulse")
        .fields()
        .forEachRemaining(
            shock ->
                assertPaths(
                    economy,
                    path(
                        economy,
                        solution,
                        economy
                            .unknowns()
                            .cells(
                                new double[0],
                                Names.shocks(
                                    economy, Map.of(shock.getKey(), 1.0), new double[0], ""))),
                    shock.getValue()));
    if (known.has("from_guess")) {
      assertPaths(
          economy,
          path(
              economy,
              solution,
              Vectors.minus(economy.unknowns().guessCells(), solution.steady().distribution())),
          known.get("from_guess"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "krusell-smith-61",
        "krusell-smith-1000",
        "krusell-smith-5000",
        "one-asset-40",
        "one-asset-200",
        "hopenhayn-101",
        "hopenhayn-401",
        "two-asset-12x9"
      })
  void steadyStatesAndResponsesMatchTheReference(String name) throws IOException {
    check(name);
  }

  @Test
  @Tag("slow")
  void soDoThoseOfTenThousandCells() throws IOException {
    check("two-asset-70x50");
  }

  @ParameterizedTest
  @CsvSource({"one-asset, grid.a = 40", "hopenhayn, grid.x = 101", "huggett, grid.a = 61"})
  void sparseAndDenseMatricesAgree(String model, String grid) throws IOException {
    Economy sparse = economy(model, grid);
    Economy dense = sparse.using(sparse.methods().withSparse(false));
    assertThat(new LinearSolutions(SteadyStates.atMeanState(sparse)).isSparse()).isTrue();
    LinearSolution one = solve(sparse);
    LinearSolution other = solve(dense);
    assertThat(one.steady().unknowns()).containsExactly(other.steady().unknowns(), within(1e-7));
    Function<LinearSolution, double[]> covariance =
        solution ->
            solution
                .observables()
                .times(solution.covariance())
                .times(solution.observables().transpose())
                .entries();
    assertThat(covariance.apply(one))
        .containsExactly(
            covariance.apply(other), within(1e-4 * Vectors.maxAbs(covariance.apply(other))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          one-asset|parameters.phi = 0.8|indeterminate
          one-asset|parameters.phiB = 0.01|no stable solution
          two-asset|parameters.phiN = 0, grid { a = 12, b = 9 }|indeterminate
          two-asset|grid { a = 7, b = 6 }|Refine the grids
          hopenhayn|parameters.h = 0|no stable solution
          """)
  void aModelWithoutOneStableSolutionIsRefusedAsSuch(String model, String keys, String message) {
    assertThatThrownBy(() -> solve(economy(model, keys)))
        .isInstanceOf(UntrustedResultException.class)
        .hasMessageContaining(message);
  }

  @Test
  void passiveMoneyWithActiveTaxesIsDeterminate() throws IOException {
    assertThat(
            Factors.eigenvalues(
                solve(economy("one-asset", "parameters { phi = 0.5, phiB = -0.05 }")).motion()))
        .isNotEmpty()
        .allMatch(root -> root.real() < 0);
  }
}
