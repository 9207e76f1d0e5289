package org.deepsam.solver.firstorder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.typesafe.config.ConfigFactory;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;

class ShockSlopesTest {
  /**
   * A bond market, so that a price is among the values. The shocks' sizes and speeds leave the
   * steady state and the other cells' slope alone, so holding that slope loses nothing.
   */
  private static final String MODEL =
      """
      parameter sd = 0.03, speed = 0.3, other = 1
      index a = grid(-2, 10, 13)
      index l = [0.6, 1.4]
      shock z: sd sd, reversion speed
      shock x: sd 0.1, reversion other
      value V[a, l] guess -20 / (0.9 + 0.05 * a + 0.2 * l)
      distribution g[a, l] total 1, guess a <= 2
      price r guess 0.01, clears sum(a * g) = 0
      income = exp(z) * l + r * a
      saving = upwind(income - max(d(V, a), 1e-6)^(-1/2))
      flow V = -1 / (income - saving) - 0.05 * V
      move a: drift saving
      jump l: at rate 0.4 * exp(x)
      observe r
      """;

  @Test
  void theColumnsAreThoseOfEachPointsOwnFirstOrderSolution() {
    Economy economy =
        Economy.read(
            new ConfigSettings(
                ConfigFactory.parseString(
                        "free { sd = [0.01, 0.05], speed = [0.01, 50], other = [0.01, 50] }")
                    .withFallback(ConfigFactory.parseString(Fixtures.ofText(MODEL).definition()))));
    SteadyStates solver = SteadyStates.atMeanState(economy);
    SteadyState reference = solver.require(economy.configuredPoint());
    List<SteadyState> points =
        Stream.of(
                reference.parameters(),
                new double[] {0.05, 0.4, 0.5},
                new double[] {0.01, 50, 0.01},
                new double[] {0.02, 0.01, 50})
            .map(solver::require)
            .toList();
    List<double[]> found =
        new ShockSlopes(economy, reference, slope(economy, reference)).at(points);

    assertThat(found).hasSize(4);
    for (int p = 0; p < points.size(); p++) {
      double[] own = slope(economy, points.get(p));
      double[] expected =
          Arrays.copyOfRange(own, own.length - 2 * economy.valueCount(), own.length);
      assertThat(Vectors.maxAbs(expected)).isGreaterThan(1e-5);
      assertThat(found.get(p)).containsExactly(expected, within(1e-5 * Vectors.maxAbs(expected)));
    }
  }

  private static double[] slope(Economy economy, SteadyState steady) {
    return FirstOrderSolution.at(economy, steady).slope().toDense().asLayer();
  }
}
