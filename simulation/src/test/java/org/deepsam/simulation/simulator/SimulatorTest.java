package org.deepsam.simulation.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.deepsam.common.Parallel;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class SimulatorTest {
  private static final List<String> SERIES = List.of("U", "V", "EE", "UE", "EU", "wage");
  private static Fixtures.Trained trained;
  private static Economy economy;
  private static Simulator simulator;
  private static LoadedSolution solved;
  private static StepCheck.Choice steps;

  @BeforeAll
  static void solve() {
    trained = Fixtures.train("ojs-estimate");
    economy = trained.economy();
    solved = LoadedSolution.load(trained.solution(), Fixtures.simd());
    List<String> names =
        Stream.concat(
                SERIES.stream().flatMap(name -> Stream.of(name, "sd(" + name + ")")),
                Stream.of("corr(U,V)"))
            .toList();
    SimulationPlan plan =
        new SimulationPlan(
            1,
            ShockPath.defaultYears(economy.model().states(), economy.stationary().shares()),
            Sampling.CONTINUOUS,
            1);
    steps = StepCheck.forSweep(solved, plan, 10_000);
    simulator =
        new Simulator(
            solved,
            steps.plan(),
            new MomentParser(economy.observables().entries()).parseAll(names, m -> "test"));
  }

  @Test
  void theSolutionHoldsOnUnseenParameters() {
    assertThat(trained.certificate().failures()).isEmpty();
    assertThat(trained.certificate().heldOutMse()).isLessThan(1e-7);
  }

  @Test
  void thePublishedPointMatchesTheReferenceCycle() {
    JsonNode expected = Fixtures.reference("ojs").get("firstOrderCycle");
    double[] moments =
        simulator.simulate(Collections.singletonList(economy.configuredPoint())).get(0).moments();
    double[] linear = FirstOrder.standardDeviations(economy, economy.configuredPoint());
    for (int s = 0; s < SERIES.size(); s++) {
      double sd = expected.get("sd(" + SERIES.get(s) + ")").doubleValue();
      assertThat(moments[2 * s + 1]).isCloseTo(sd, withinPercentage(3));
      assertThat(Fixtures.observable(economy, linear, SERIES.get(s)))
          .isCloseTo(sd, withinPercentage(0.1));
    }
    assertThat(moments[12]).isCloseTo(expected.get("corr(U,V)").doubleValue(), within(0.01));
  }

  @Test
  void everyCornerAndTheInteriorMatchSteadyStatesAndFirstOrder() {
    List<double[]> points = economy.bounds().probes(64, new SplittableRandom(5)).subList(0, 44);
    List<Simulated> simulated = simulator.simulate(points);
    List<List<Outcome>> byState =
        Stream.of(0, 1).map(state -> SteadyStates.inState(economy, state).solve(points)).toList();
    List<double[]> linearised =
        points.parallelStream()
            .map(point -> FirstOrder.standardDeviations(economy, point))
            .toList();
    double worstMean = 0;
    double worstSd = 0;
    for (int p = 0; p < points.size(); p++) {
      double[] linear = linearised.get(p);
      for (int s = 0; s < SERIES.size(); s++) {
        int entry = economy.observables().entries().indexOf(SERIES.get(s));
        double mean =
            (byState.get(0).get(p).get().observables()[entry]
                    + byState.get(1).get(p).get().observables()[entry])
                / 2;
        worstMean = Math.max(worstMean, Math.abs(simulated.get(p).moments()[2 * s] / mean - 1));
        worstSd =
            Math.max(worstSd, Math.abs(simulated.get(p).moments()[2 * s + 1] / linear[entry] - 1));
      }
    }
    System.out.println(
        "worst relative error over the box: means "
            + worstMean
            + ", standard deviations "
            + worstSd);
    assertThat(worstMean).isLessThan(1e-3);
    assertThat(worstSd).isLessThan(0.03);
  }

  @Test
  void aDrawDoesNotDependOnItsNeighbours() {
    List<double[]> points = economy.bounds().probes(70, new SplittableRandom(2));
    assertThat(simulator.simulate(points.subList(66, 67)).get(0).moments())
        .isEqualTo(simulator.simulate(points).get(66).moments());
  }

  @Test
  void aDrawThatCannotBeTrustedGivesItsCauseAndSparesTheOthers() {
    List<Simulated> results =
        simulator.simulate(
            List.of(
                new double[] {0.7, 16, 10, 5, 0.2},
                economy.configuredPoint(),
                new double[] {0.2, 60, 3, 0, 0.9}));
    assertThat(results.get(0).status()).contains("steady state");
    assertThat(results.get(0).moments()[0]).isNaN();
    assertThat(results.get(1).succeeded()).isTrue();
    assertThat(results.get(2).succeeded()).isFalse();
  }

  @Test
  void shortcutsSaveWorkAndKeepTheMomentsOfFarShorterSteps() {
    List<double[]> fresh = economy.bounds().probes(256, new SplittableRandom(9));
    Simulator.Results quick = simulator.simulate(fresh, steps.shortcuts());
    assertThat(quick.driftEvaluations())
        .isLessThan(simulator.simulate(fresh, Shortcuts.NONE).driftEvaluations());
    List<Simulated> fine =
        simulator.under(steps.plan().refined(4 * steps.plan().refinement())).simulate(fresh);
    for (int p = 0; p < fresh.size(); p++) {
      for (int m = 0; m < 2 * SERIES.size(); m++) {
        assertThat(quick.draws().get(p).moments()[m])
            .isCloseTo(fine.get(p).moments()[m], withinPercentage(m % 2 == 0 ? 0.03 : 1.5));
      }
    }
  }

  @Test
  void aSecondThreadChangesNoDigit() {
    List<double[]> points = economy.bounds().probes(200, new SplittableRandom(4));
    LoadedSolution again = LoadedSolution.load(trained.solution(), Fixtures.simd());
    assertThat(Parallel.allowed(() -> simulator.simulateFrom(again.steadyStates().solve(points))))
        .usingRecursiveComparison()
        .isEqualTo(simulator.simulate(points));
  }

  @Test
  void roughSteadyStatesAreAllowedAndMoveTheMomentsFarLessThanTheTimeStep() {
    assertThat(steps.shortcuts().tolerance()).isEqualTo(SteadyStateSolver.ROUGH);
    List<double[]> fresh = economy.bounds().probes(64, new SplittableRandom(3));
    List<Simulated> rough =
        simulator.simulate(fresh, Shortcuts.NONE.within(SteadyStateSolver.ROUGH)).draws();
    List<Simulated> exact = simulator.simulate(fresh);
    for (int p = 0; p < fresh.size(); p++) {
      for (int m = 0; m < 2 * SERIES.size(); m++) {
        assertThat(rough.get(p).moments()[m])
            .isCloseTo(exact.get(p).moments()[m], withinPercentage(m % 2 == 0 ? 0.003 : 0.2));
      }
    }
  }

  @Test
  void theReferenceEngineKeepsToDoublePrecision() {
    LoadedSolution exact = LoadedSolution.load(trained.solution(), new ReferenceEngine());
    assertThat(
            StepCheck.forSweep(exact, new SimulationPlan(1, 10, Sampling.CONTINUOUS, 1), 10_000)
                .shortcuts()
                .tolerance())
        .isEqualTo(SteadyStateSolver.TOLERANCE);
  }
}
