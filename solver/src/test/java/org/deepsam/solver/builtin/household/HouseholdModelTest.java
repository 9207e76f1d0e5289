package org.deepsam.solver.builtin.household;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Noise;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HouseholdModelTest {
  private static double consumptionMse(Fixtures.Trained trained, double[] distribution) {
    assertThat(trained.certificate().failures()).isEmpty();
    return Vectors.meanSquare(
        Vectors.minus(
            trained.detail("c", "z0", distribution),
            Fixtures.numbers(Fixtures.reference("aiyagari").at("/steady/observables/c"))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"grid", "projection"})
  void steadyConsumptionMatchesFiniteDifferences(String approximation) {
    Fixtures.Trained trained = Fixtures.train("aiyagari", "approximation = " + approximation);
    assertThat(consumptionMse(trained, Fixtures.steady(trained.economy(), "z0").distribution()))
        .isLessThan(1e-6);
  }

  /** The policy of a finite economy is averaged over populations drawn from the steady state. */
  @Test
  @Tag("slow")
  void consumptionAmongFortyOneAgentsIsNearFiniteDifferences() {
    Fixtures.Trained trained =
        Fixtures.train("aiyagari", "approximation = agents, solver.steps = 700");
    assertThat(trained.certificate().heldOutMse()).isLessThan(3e-5);
    assertThat(consumptionMse(trained, Fixtures.steady(trained.economy(), "z0").distribution()))
        .isLessThan(4.8e-5);
  }

  @Test
  void aPopulationHasWholeAgentsAndTheMeanOfItsDistribution() {
    Economy economy = Fixtures.economy("aiyagari", "approximation = agents, grid.nodes = 21");
    double[] g = Fixtures.steady(economy, "z0").distribution();
    SplittableRandom random = new SplittableRandom(1);
    Noise noise = axes -> Tensor.tabulate(axes[0], k -> random.nextGaussian());
    double[] mean = new double[g.length];
    for (int draw = 0; draw < 1000; draw++) {
      double[] population = economy.population(Node.constant(g), noise).values();
      assertThat(Arrays.stream(population).map(mass -> Math.round(40 * mass)).sum()).isEqualTo(40);
      Vectors.addScaled(mean, 1e-3, population);
    }
    assertThat(mean).containsExactly(g, within(5e-3));
  }

  @Test
  void aGridThatCutsOffSavingIsAFailure() {
    Economy patient =
        Fixtures.economy("aiyagari", "parameters { delta = 0.04, rho = 0.02 }, grid.nodes = 41");
    assertThatThrownBy(() -> Fixtures.steady(patient, "z0")).hasMessageContaining("grid.max");
  }

  /** A shock of one standard deviation is volatility / √(2·reversion) in log productivity. */
  @ParameterizedTest
  @ValueSource(strings = {"grid", "projection", "agents"})
  void continuousProductivityHasThePapersSizeAndSpeed(String approximation) {
    Economy economy =
        Fixtures.economy(
            "krusell-smith-brownian",
            "grid.nodes = 21, productivity { reversion = 2, volatility = 0.04 }",
            "parameters { productivity-shock = 1.5, switching-speed = 0.5 }",
            "approximation = " + approximation);
    assertThat(economy.stateCount()).isOne();
    assertThat(economy.diffusion().speeds(new double[0])).containsExactly(1);
    SteadyState steady = Fixtures.steady(economy, "z0");
    double[] cells = steady.distribution().clone();
    cells[cells.length - 1] = 1;
    double[] moved =
        economy
            .terms(
                Node.constant(steady.values()),
                Node.constant(cells),
                Node.constant(1),
                Node.constant())
            .observables()
            .values();
    assertThat(Fixtures.observable(economy, moved, "Y"))
        .isCloseTo(
            Math.exp(0.03) * Fixtures.observable(economy, steady.observables(), "Y"), within(1e-9));
  }

  @Test
  void badContinuousProductivityNamesItsKey() {
    assertThatThrownBy(() -> Fixtures.economy("aiyagari", "productivity.steps = brownian"))
        .hasMessageContaining("productivity.steps must be a whole number or continuous");
    assertThatThrownBy(
            () -> Fixtures.economy("krusell-smith-brownian", "productivity.reversion = 500"))
        .hasMessageContaining("productivity.reversion must be");
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(strings = {"grid", "projection", "agents"})
  void thePapersEconomyIsCertified(String approximation) {
    Certificate certificate =
        Fixtures.train("krusell-smith-brownian", "approximation = " + approximation).certificate();
    assertThat(certificate.failures()).isEmpty();
    assertThat(certificate.error()).isLessThan(0.01);
  }
}
