package org.deepsam.solver.model.otc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.training.Scatter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BondModelTest {
  @ParameterizedTest
  @ValueSource(strings = {"otc", "otc-rising"})
  void risklessValuesMatchPerfectForesight(String name) {
    Fixtures.Trained trained = Fixtures.train(name, "solver.riskless = true");
    assertThat(trained.certificate().failures()).isEmpty();
    assertThat(trained.distanceFrom(Fixtures.reference(name).get("risklessValues")))
        .isLessThan(5e-6);
  }

  @Test
  void twoTypesAndAPerpetualAssetGiveThePriceOfDuffieGarleanuAndPedersen() {
    Economy economy =
        Economy.parse(
            """
            model = otc
            types = [{ name = low, mass = 0.1 }, { name = high, mass = 0.9 }]
            maturities = [{ name = consol, years = perpetual }]
            parameters {
              rho = 0.05, coupon = 1, sharpness = 1000, contact = 50, dealer-contact = 0
              seller-power = 0.3, dealer-power = 0.5, omega = 0, principal-at-risk = 0
              supply.consol = 0.8, holding-cost { low = 0.5, high = 0 }
            }
            states = [{ name = only, recovery = 1, type-switching = [[0, 1], [0.1, 0]] }]
            """);
    assertThat(
            Fixtures.observable(
                economy, Fixtures.rest(economy, "only").observables(), "price[consol]"))
        .isCloseTo(18.4218099803, within(1e-8));
  }

  @Property(tries = 10, seed = "1")
  void theDriftConservesMassesAndSuppliesWhateverTheValues(@ForAll long seed) {
    Economy economy = Fixtures.economy("otc");
    SplittableRandom random = new SplittableRandom(seed);
    SteadyState rest = Fixtures.rest(economy, "normal");
    Terms terms =
        economy.terms(
            Node.constant(
                Vectors.tabulate(16, e -> rest.values()[e] + 0.003 * random.nextGaussian())),
            Node.constant(Scatter.sample(economy, rest, random)),
            Node.constant(Vectors.oneHot(3, random.nextInt(3))),
            Node.constant());
    double[] drift = terms.drift().values();
    assertThat(Vectors.maxAbs(drift)).isGreaterThan(1e-3);
    // Cells are by type (D, C, U, P), then by holding.
    for (int[] types : new int[][] {{0, 1}, {1, 3}, {3, 4}}) {
      assertThat(Arrays.stream(drift, 5 * types[0], 5 * types[1]).sum())
          .isCloseTo(0, within(1e-12));
    }
    for (int bond = 1; bond < 5; bond++) {
      assertThat(drift[bond] + drift[5 + bond] + drift[10 + bond] + drift[15 + bond])
          .isCloseTo(0, within(1e-6));
    }
  }
}
