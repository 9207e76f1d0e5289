package org.deepsam.solver.paths;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.stepping.Spectrum;
import org.deepsam.solver.stepping.TimeStep;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that would not end in reasonable time is refused before it begins. */
class WorkLimitsTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e12, Double.NaN})
  void noStepIsOfferedWhereNoneIsStable(double radius) {
    assertThatThrownBy(
            () -> TimeStep.covering(1, new Spectrum(radius, new double[0], new double[0], false)))
        .isInstanceOf(UntrustedResultException.class)
        .hasMessageContaining("too stiff to simulate");
  }

  @Test
  void aPathOfTooManyEvaluationsIsRefused() {
    Economy economy = Economy.parse("model = two-roots, solver.hints = false");
    SteadyState steady = SteadyStates.atMeanState(economy).require(new double[0]);
    Network network =
        Network.alone(
            NetworkSetup.FirstOrderTerm.of(FirstOrderSolution.at(economy, steady)), economy);
    PathIntegrator integrator =
        new PathIntegrator(
            new Policy(new LoadedNetwork(economy, network, new ReferenceEngine())),
            new int[0],
            PathIntegrator.Residuals.AT_LEG_ENDS,
            Tolerance.ANY);
    List<Start> starts =
        List.of(
            Start.at(
                network.steadyStates(SteadyStates.atMeanState(economy)).require(new double[0])));
    List<Leg> legs = List.of(Leg.shared(0, Collections.nCopies(200_000, new TimeStep(0.1, 40))));
    assertThatThrownBy(() -> integrator.integrate(starts, legs, StepObserver.NONE))
        .isInstanceOf(UntrustedResultException.class)
        .hasMessageContaining("evaluations of the drift");
  }
}
