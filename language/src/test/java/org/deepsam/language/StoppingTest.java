package org.deepsam.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.ToDoubleFunction;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoppingTest {
  private static final String FIRMS =
      """
      parameter rho = 0.05, cf = 0.05, ce = 0.6
      index z = grid(0, 1, 101)
      value V[z] guess 2 * z^2
      distribution g[z] guess 0.01
      price m guess 0.02, clears sum(psi * V) = ce
      price p guess 0.7, clears p = sum(z * n^0.5 * g)^(-0.5)
      psi = (z >= 0.6999) / sum(z >= 0.6999)
      n = (0.5 * p * z)^2
      move z: drift -0.01, variance (0.01 * z)^2
      stop eta: value 0
      entry: at rate m * psi
      flow V = p * z * n^0.5 - n - cf - rho * V
      observe p, m, firms = sum(g), exits = sum(eta * g)
      """;

  /** A flow of x, which falls by one a year. The agent stops where x = ρS. */
  private static final String DECLINE =
      """
      parameter rho = 0.1, S = 2, unit = 1
      index x = grid(-1, 2, 601)
      value V[x] guess unit
      distribution g[x] guess 0.01
      move x: drift -1
      entry: at rate x == 2
      stop: value unit * S
      flow V = unit * x - rho * V
      observe top = V[last] / unit, agents = sum(g)
      """;

  private static ToDoubleFunction<String> steady(String model, String... keys) {
    Economy economy = Fixtures.ofText(model, keys);
    double[] observed = SteadyStates.atMeanState(economy).require(new double[0]).observables();
    return name -> Fixtures.observable(economy, observed, name);
  }

  /** The figures solve the complementarity problem on the same grid. */
  @Test
  void firmsExitAsUnderASharpThreshold() {
    ToDoubleFunction<String> found = steady(FIRMS, "grid.z = 1001");
    assertThat(found.applyAsDouble("p")).isCloseTo(0.792102, within(2e-4));
    assertThat(found.applyAsDouble("m")).isCloseTo(0.263193, within(1e-3));
    assertThat(found.applyAsDouble("firms")).isCloseTo(7.55108, within(0.03));
    assertThat(found.applyAsDouble("exits")).isCloseTo(found.applyAsDouble("m"), within(1e-7));
  }

  @Test
  void aSmallGridSolvesFromTheSameGuesses() {
    assertThat(steady(FIRMS, "grid.z = 51").applyAsDouble("p")).isCloseTo(0.792, within(0.01));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1, 1e3})
  void theValueHasItsClosedFormInAnyUnit(double unit) {
    ToDoubleFunction<String> found = steady(DECLINE, "parameters.unit = " + unit);
    double years = 2 - 0.2;
    double exact = (2 - 10) / 0.1 + Math.exp(-0.1 * years) * (2 - (0.2 - 10) / 0.1);
    assertThat(found.applyAsDouble("top")).isCloseTo(exact, within(0.01));
    assertThat(found.applyAsDouble("agents")).isCloseTo(years, within(0.1));
  }

  @Test
  void mistakesAreNamedAtTheirLine() {
    assertThatThrownBy(() -> steady(DECLINE, "parameters.S = 100"))
        .hasMessageContaining("anyone stays, under the stop on line 7");
    assertThatThrownBy(() -> steady(DECLINE + "value W guess 1\nflow W = 1 - W"))
        .hasMessageContaining("line 7")
        .hasMessageContaining("stop for V, g");
    assertThatThrownBy(() -> steady(FIRMS.replace("value 0", "value eta")))
        .hasMessageContaining("defined by itself");
  }

  @Test
  void stopIsStillAName() {
    assertThat(steady(DECLINE + "stop = 3\nobserve three = stop").applyAsDouble("three"))
        .isEqualTo(3);
  }
}
