package org.deepsam.solver.builtin.otc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.training.Perturbation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class BondModelTest {
  @Test
  void risklessValuesMatchPerfectForesight() {
    assertMatchesPerfectForesight("otc");
  }

  @Test
  @Tag("slow")
  void soDoThoseOfTheRisingCurve() {
    assertMatchesPerfectForesight("otc-rising");
  }

  /** With these seeds, the first round ends near a solution whose paths leave its region. */
  @Test
  @Tag("slow")
  void trainingComesBackFromAWrongSolution() {
    for (String changes : new String[] {"seed = 23", "seed = 7, solver.steps = null"}) {
      Certificate certificate = Fixtures.train("otc-rising", changes).certificate();
      assertThat(certificate.failures()).as(changes).isEmpty();
      assertThat(certificate.error()).as(changes).isLessThan(0.01);
    }
  }

  private static void assertMatchesPerfectForesight(String name) {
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
                economy, Fixtures.steady(economy, "only").observables(), "price[consol]"))
        .isCloseTo(18.4218099803, within(1e-8));
  }

  @Property(tries = 10, seed = "1")
  void theDriftConservesMassesAndSuppliesWhateverTheValues(@ForAll long seed) {
    Economy economy = Fixtures.economy("otc");
    SplittableRandom random = new SplittableRandom(seed);
    SteadyState steady = Fixtures.steady(economy, "normal");
    double[] g = Perturbation.sample(economy, steady, random);
    Terms terms =
        economy.terms(
            Node.constant(
                Vectors.tabulate(16, e -> steady.values()[e] + 0.003 * random.nextGaussian())),
            Node.constant(g),
            Node.constant(Vectors.oneHot(3, random.nextInt(3))),
            Node.constant());
    double[] drift = terms.drift().values();
    assertThat(Vectors.maxAbs(drift)).isGreaterThan(1e-3);
    // Cells are by type (D, C, U, P), then by holding.
    for (int[] types : new int[][] {{0, 1}, {1, 3}, {3, 4}}) {
      assertThat(Arrays.stream(drift, 5 * types[0], 5 * types[1]).sum())
          .isCloseTo(0, within(1e-12));
    }
    // Trade moves no bond in or out, and issuance closes any gap to the supply.
    double[] supplies = {0.01, 0.04, 0.10, 0.25};
    double[] years = {0.25, 1, 5, 10};
    for (int k = 0; k < 4; k++) {
      double held = g[k + 1] + g[k + 6] + g[k + 11] + g[k + 16];
      assertThat(held).isCloseTo(supplies[k], within(1e-3));
      assertThat(drift[k + 1] + drift[k + 6] + drift[k + 11] + drift[k + 16])
          .isCloseTo((supplies[k] - held) / years[k], within(1e-12));
    }
  }

  /**
   * With one discount rate, haircut and receiver written out in the general way, nothing changes.
   */
  @Test
  void ratesByTypeHaircutsByMaturityAndAllotmentsNestThePlainMarket() {
    Function<String, double[]> steady =
        changes ->
            Fixtures.steady(
                    Fixtures.economy(
                        "otc",
                        "states = [{ name = only, recovery = 0.99, type-switching = [[0, 0, 0, 0],"
                            + " [0, 0, 0.1, 0], [0, 0.5, 0, 0], [0, 0, 0, 0]] }], switching = null",
                        changes),
                    "only")
                .unknowns();
    String types =
        "types = [{ name = D, mass = 0.3, dealer = true, allotment = 2 }, { name = C, mass = 0.5,"
            + " allotment = %s }, { name = U, mass = 0.1 }, { name = P, mass = 0.1 }]";
    String byMaturity =
        "states = [{ name = only, recovery = [0.99, 0.99, 0.99, %s], type-switching = [[0, 0, 0,"
            + " 0], [0, 0, 0.1, 0], [0, 0.5, 0, 0], [0, 0, 0, 0]] }]";
    double[] plain = steady.apply("");
    assertThat(
            steady.apply(
                String.join(
                    "\n",
                    types.formatted(0),
                    byMaturity.formatted(0.99),
                    "parameters { rho = 0.06, rho-of { D = 0.05, C = 0.05, U = 0.05, P = 0.05 }"
                        + " }")))
        .containsExactly(plain, within(1e-8));
    // The fourth value is the dealer's of the ten-year bond, and the eighth that of its marginal
    // buyers.
    assertThat(steady.apply(byMaturity.formatted(0.9))[3]).isLessThan(plain[3] - 0.01);
    assertThat(steady.apply("parameters.rho-of.C = 0.04")[7]).isGreaterThan(plain[7] + 0.01);
    assertThat(Fixtures.rms(steady.apply(types.formatted(1)), plain)).isGreaterThan(1e-4);
  }
}
