package org.deepsam.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.algebra.Eigenvalue;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.paths.StepObserver;
import org.deepsam.solver.solve.FirstOrderMethod;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.stepping.Spectrum;
import org.deepsam.solver.stepping.TimeStep;
import org.junit.jupiter.api.Test;

class ImplicitStepsTest {
  /** The masses after two years in the first state, from a start that is far from rest. */
  private static double[] follow(
      LoadedNetwork network, Start start, Spectrum spectrum, int refinement) {
    PathOutcome outcome =
        new PathIntegrator(
                new Policy(network),
                new int[0],
                PathIntegrator.Residuals.AT_LEG_ENDS,
                Tolerance.ANY)
            .integrate(
                List.of(start),
                List.of(Leg.shared(0, TimeStep.graded(2, spectrum, refinement))),
                StepObserver.NONE)
            .get(0);
    assertThat(outcome.fault()).isNull();
    return Vectors.plus(outcome.end().departure(), start.steady().distribution());
  }

  @Test
  void onAStiffGridTheyAreChosenKeepMassesPositiveAndConvergeToTheExplicitPath()
      throws IOException {
    Economy economy =
        Fixtures.ofText(
            Files.readString(Fixtures.HOME.toPath().resolve("conf/models/krusell-smith.model")),
            "grid.a = 101");
    SteadyStates plain = SteadyStates.atMeanState(economy);
    Solution solution = FirstOrderMethod.at(plain, new double[0], new ReferenceEngine());
    assertThat(solution.spectrum().implicit()).isFalse();
    Spectrum implicit =
        new Linearisation(new LoadedNetwork(economy, solution.network(), Fixtures.simd()))
            .outline(List.of(new Eigenvalue(-1e4, 0)));
    assertThat(implicit.implicit()).isTrue();
    LoadedNetwork network = new LoadedNetwork(economy, solution.network(), Fixtures.simd());
    SteadyState steady = solution.network().steadyStates(plain).require(new double[0]);
    Start start = Start.at(steady, economy.unknowns().guessCells());
    double[] exact =
        follow(
            network,
            start,
            Spectrum.of(List.of(new Eigenvalue(-200, 0), new Eigenvalue(-100, 100))),
            64);
    double[] coarse = follow(network, start, implicit, 1);
    assertThat(Arrays.stream(coarse).sum()).isCloseTo(1, within(1e-5));
    assertThat(Arrays.stream(coarse).min().orElseThrow()).isGreaterThan(-1e-7);
    double error = Fixtures.rms(follow(network, start, implicit, 2), exact);
    assertThat(Fixtures.rms(coarse, exact))
        .isLessThan(0.02 * Fixtures.rms(economy.unknowns().guessCells(), exact));
    assertThat(Fixtures.rms(follow(network, start, implicit, 64), exact)).isLessThan(error / 8);
  }
}
