package org.deepsam.solver.solve;

import java.util.List;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.stepping.Spectrum;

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
  public static Solution at(SteadyStates plain, double[] parameters, Engine engine) {
    Economy economy = plain.economy();
    FirstOrderSolution firstOrder = FirstOrderSolution.whole(economy, plain.require(parameters));
    Network network = Network.alone(NetworkSetup.FirstOrderTerm.of(firstOrder), economy);
    Spectrum spectrum =
        new Linearisation(new LoadedNetwork(economy, network, engine))
            .spectrum(List.of(Start.at(network.steadyStates(plain).require(parameters))));
    return Solution.of(
        economy,
        network,
        spectrum.scaled(STIFFNESS_MARGIN),
        firstOrder.times().slowestRate(),
        Tolerance.ANY);
  }
}
