package org.deepsam.solver.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.Architecture;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.plan.Plan;
import org.deepsam.solver.plan.Round;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.solve.SolveMonitor;
import org.deepsam.solver.solve.Solver;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrainerTest {
  @Test
  void onTheJobSearchIsSolvedAndCertified() {
    Certificate certificate = Fixtures.train("ojs").certificate();
    assertThat(certificate.failures()).isEmpty();
    assertThat(certificate.heldOutMse()).isLessThan(1e-8);
    assertThat(certificate.spectrum().radius()).isBetween(17.0, 19.0);
  }

  @Test
  void theRisklessSurplusMatchesPerfectForesight() {
    assertThat(
            Fixtures.train("ojs", "solver.riskless = true")
                .distanceFrom(Fixtures.reference("ojs").get("risklessValues")))
        .isLessThan(2e-5);
  }

  @Test
  void anUndertrainedNetworkFailsAndIsToldWhatToChange() {
    assertThat(Fixtures.train("ojs", "solver.steps = 20").certificate().failures())
        .anyMatch(failure -> failure.contains("Raise solver.steps"));
  }

  @Test
  void aWiderNetworkStartsFromTheNarrowOnesFunction() {
    ConfigSettings settings =
        Fixtures.settings(
            "ojs", "grid { workers = 2, firms = 2 }, solver { steps = 60, width = 7 }");
    Fixtures.Trained narrow = Fixtures.train(settings);
    Economy economy = narrow.economy();
    SteadyStateSolver steadyStates =
        narrow.solution().requireNetwork().steadyStates(SteadyStates.atMeanState(economy));
    FirstOrderSolution firstOrder =
        FirstOrderSolution.at(economy, steadyStates.require(new double[0]));
    TrainingSamples samples =
        new TrainingSamples(
            new Baseline(
                economy,
                Network.alone(
                    narrow.solution().requireNetwork().firstOrder().orElseThrow(), economy),
                steadyStates,
                firstOrder,
                Fixtures.simd()),
            Plan.of(SolverSettings.read(settings, economy), economy, "simd"));
    Round wide =
        new Round(new Architecture(List.of(16, 16, 16), "gelu"), 1, 0.01, 0, Round.Purpose.IMPROVE);
    Trainer trainer =
        new Trainer(
            new MasterEquation(
                economy, wide.architecture(), narrow.solution().requireNetwork().setup()),
            samples,
            samples.heldOut(Fixtures.simd()),
            wide,
            "soap",
            Fixtures.simd(),
            new SplittableRandom(1));
    trainer.startFrom(narrow.solution().requireNetwork());
    assertThat(trainer.heldOutResidual().weighted())
        .isCloseTo(narrow.certificate().heldOutMse(), withinPercentage(0.1));
  }

  /** Keeps the checkpoint after a number of steps, and resumes from the one that it is given. */
  private static final class Interruption implements SolveMonitor {
    private final int step;
    private final Checkpoint given;
    private int steps;
    Checkpoint kept;

    Interruption(int step, Checkpoint given) {
      this.step = step;
      this.given = given;
    }

    @Override
    public Optional<Checkpoint> latestCheckpoint() {
      return Optional.ofNullable(given);
    }

    @Override
    public void offerCheckpoint(Supplier<Checkpoint> checkpoint) {
      kept = ++steps == step ? checkpoint.get() : kept;
    }
  }

  private static Solver.Result solve(String solver, SolveMonitor monitor) {
    ConfigSettings settings =
        Fixtures.settings(
            "ojs", "grid { workers = 3, firms = 3 }, solver { steps = 100, " + solver + " }");
    Economy economy = Economy.read(settings);
    return Solver.solve(
        SteadyStates.atMeanState(economy),
        SolverSettings.read(settings, economy),
        new Solver.Hardware(Fixtures.simd(), Fixtures.simd()),
        monitor);
  }

  /** Without hints, step 47 is in the second round. */
  @ParameterizedTest
  @ValueSource(strings = {"threads = 1", "threads = 3", "hints = false"})
  void aRunResumedFromACheckpointEndsOnTheSameWeights(String solver) {
    Interruption whole = new Interruption(47, null);
    Solver.Result result = solve(solver, whole);
    List<double[]> expected = result.solution().requireNetwork().weights();
    Interruption resumed = new Interruption(0, whole.kept);
    assertThat(solve(solver, resumed).solution().requireNetwork().weights())
        .containsExactlyElementsOf(expected);
    assertThat(resumed.steps).isEqualTo(100 - 47);
    assertThat(solve(solver, SolveMonitor.SILENT).solution().requireNetwork().weights())
        .containsExactlyElementsOf(expected);
    assertThat(result.curve().get(result.curve().size() - 1).heldOutMse())
        .isLessThan(result.curve().get(0).heldOutMse() / (solver.startsWith("hints") ? 2 : 10));
  }
}
