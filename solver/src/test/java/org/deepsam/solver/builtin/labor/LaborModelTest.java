package org.deepsam.solver.builtin.labor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.training.Perturbation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LaborModelTest {
  @Test
  @Tag("slow")
  void theRisklessDisasterMatchesPerfectForesight() {
    Fixtures.Trained trained = Fixtures.train("covid", "solver.riskless = true");
    assertThat(trained.certificate().failures()).isEmpty();
    assertThat(trained.distanceFrom(Fixtures.reference("covid").get("risklessValues")))
        .isLessThan(5e-4);
  }

  @Test
  void theMeanValueOfAVacancyIsTheEntryCostOutOfSteadyState() {
    Fixtures.Trained trained = Fixtures.train("ojs", "value-functions = true, solver.steps = 2000");
    assertThat(trained.certificate().failures()).isEmpty();
    SplittableRandom random = new SplittableRandom(1);
    for (String state : List.of("low", "high")) {
      double[] g =
          Perturbation.sample(trained.economy(), Fixtures.steady(trained.economy(), "low"), random);
      DoubleSummaryStatistics byFirm =
          Arrays.stream(trained.detail("value_vacancy", state, g)).summaryStatistics();
      assertThat(byFirm.getAverage()).isCloseTo(9.46, within(1e-3));
      assertThat(byFirm.getMax() - byFirm.getMin()).isGreaterThan(1);
    }
  }

  @Test
  void sharpAcceptanceMatchesItsSteadyState() {
    Fixtures.Trained trained =
        Fixtures.train(
            "shimer-smith", "parameters.xi = 20, solver { riskless = true, steps = null }");
    assertThat(trained.certificate().failures()).isEmpty();
    for (String state : trained.economy().stateNames()) {
      SteadyState steady = Fixtures.steady(trained.economy(), state);
      assertThat(Fixtures.rms(trained.at(state, steady.distribution()).values(), steady.values()))
          .isLessThan(1e-3);
    }
  }

  /** Two types that are alike in all but name are one type with their combined mass. */
  @Test
  void aWorkerDensityCountsLikeRepeatedTypes() {
    Economy weighted =
        Fixtures.economy(
            "ojs",
            "grid { workers = 2, firms = 2 }, worker-density = [2, 1]",
            "production = [[1, 1.2], [1.3, 1.9]]");
    Economy repeated =
        Fixtures.economy(
            "ojs",
            "grid { workers = 3, firms = 2 }",
            "production = [[1, 1.2], [1, 1.2], [1.3, 1.9]]");
    for (String name : List.of("U", "V", "EE", "UE", "wage", "output")) {
      assertThat(
              Fixtures.observable(weighted, Fixtures.steady(weighted, "low").observables(), name))
          .as(name)
          .isCloseTo(
              Fixtures.observable(repeated, Fixtures.steady(repeated, "low").observables(), name),
              within(1e-10));
    }
  }
}
