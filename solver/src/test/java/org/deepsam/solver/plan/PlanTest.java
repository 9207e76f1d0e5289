package org.deepsam.solver.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;

class PlanTest {
  private static Plan plan(String name, String keys) {
    ConfigSettings settings = Fixtures.settings(name, keys);
    Economy economy = Economy.read(settings);
    return Plan.of(SolverSettings.read(settings, economy), economy, "simd");
  }

  @Test
  void plansAreEqualExactlyWhenTheyTrainAlike() {
    assertThat(plan("ojs", "solver.batch = 128")).isEqualTo(plan("ojs", ""));
    assertThat(plan("ojs-estimate", "solver.batch = 256")).isEqualTo(plan("ojs-estimate", ""));
    assertThat(plan("ojs-estimate", "solver.batch = 128")).isNotEqualTo(plan("ojs-estimate", ""));
  }

  @Property(tries = 10, seed = "1")
  void givenStepsAreTakenExactly(@ForAll @IntRange(min = 1, max = 50_000) int steps) {
    assertThat(
            plan("textbook/dmp", "solver.steps = " + steps).rounds().stream()
                .filter(round -> round.purpose() != Round.Purpose.RETAKE)
                .mapToInt(Round::steps)
                .sum())
        .isEqualTo(steps);
  }

  @Test
  void aSmallModelCanBeSolvedByALargeOnesMethods() {
    Economy small = Fixtures.economy("textbook/dmp-free");
    Economy large =
        small.using(new Methods(false, true, false, 16, 2, 2, 1, 1, 0, 1, 64, false, false, 4096));
    List<double[]> points = small.bounds().probes(8, new SplittableRandom(1));
    List<Outcome> usual = SteadyStates.atMeanState(small).solve(points);
    List<Outcome> other = SteadyStates.atMeanState(large).solve(points);
    for (int p = 0; p < points.size(); p++) {
      assertThat(other.get(p).get().unknowns())
          .containsExactly(usual.get(p).get().unknowns(), within(1e-7));
    }
    assertThat(
            Plan.of(
                    SolverSettings.read(Fixtures.settings("textbook/dmp-free"), large),
                    large,
                    "simd")
                .shards())
        .isEqualTo(4);
  }

  @Test
  void onlyASmallResidualIsCertifiedBeforeTraining() {
    assertThat(Plan.isPromising(new MeanSquares(1, 5e-5))).isTrue();
    assertThat(Plan.isPromising(new MeanSquares(1e-9, 2e-4))).isFalse();
  }
}
