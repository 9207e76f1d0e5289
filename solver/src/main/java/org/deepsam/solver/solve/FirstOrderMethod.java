package org.deepsam.solver.solve;

import org.deepsam.solver.solution.NetworkSetup;

import java.util.List;
import org.deepsam.solver.dynamics.Spectrum;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.equilibrium.FirstOrderSolution;
import org.deepsam.solver.equilibrium.SteadyStates;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.paths.TimeScales;
import org.deepsam.solver.solution.LoadedNetwork;
import org.deepsam.solver.solution.Network;
import org.deepsam.solver.solution.Solution;
import org.deepsam.solver.solution.Tolerance;

/** The first-order solution as a stand-in for a trained one, to show what going global adds. */
public final class FirstOrderMethod {
  /** Paths are stiffer away from the steady state than at it. */
  private static final double STIFFNESS_MARGIN = 1.5;

  private FirstOrderMethod() {}

  /**
   * Values are linear in the distribution, with a level for each aggregate state. The distribution
   * follows the model's own drift. No residual is too large, since it is an approximation by
   * design.
   */
  public static Solution at(Economy economy, double[] parameters, Engine engine) {
    FirstOrderSolution firstOrder =
        FirstOrderSolution.at(economy, SteadyStates.atMeanState(economy).require(parameters));
    Network network = Network.alone(NetworkSetup.FirstOrderTerm.of(firstOrder), economy);
    Spectrum spectrum =
        new Linearisation(new LoadedNetwork(economy, network, engine))
            .spectrum(List.of(Start.at(network.steadyStates(economy).require(parameters))));
    return Solution.of(
        economy,
        network,
        spectrum.scaled(STIFFNESS_MARGIN),
        TimeScales.of(firstOrder).slowestRate(),
        Tolerance.ANY);
  }
}
