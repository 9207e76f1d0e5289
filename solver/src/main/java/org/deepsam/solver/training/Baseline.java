package org.deepsam.solver.training;

import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LowRank;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.stepping.Spectrum;
import org.jspecify.annotations.Nullable;

/**
 * What the network adds to: the first-order solution v_z + D·(g − g_steady), or its levels alone.
 *
 * @param network the baseline by itself
 * @param steadyStates with its values by state
 * @param firstOrder at the centre of the bounds
 * @param engine that simulates
 */
public record Baseline(
    Economy economy,
    Network network,
    SteadyStateSolver steadyStates,
    FirstOrderSolution firstOrder,
    Engine engine) {
  /** Of the mean squared residual without the slope. */
  private static final double NEAR_SOLUTION = 0.05;

  /** Of the slowest rate at which the distribution adjusts. */
  private static final double STABLE_SHARE = 0.5;

  /**
   * Where the flows see no more sums of the distribution than this, its slope is what makes agents
   * foresee prices.
   */
  private static final int FEW_SUMS = 3;

  private static final int TRIAL_SAMPLES = 512;

  /**
   * Where a matching model is far from linear, or the slope changes much across the bounds, a
   * network learns the values more easily than their gap from a line. The slope is then left out,
   * unless prices, Brownian shocks or the stability of the first paths depend on it.
   */
  public static Baseline choose(
      Economy economy,
      SteadyStates plain,
      FirstOrderSolution firstOrder,
      long seed,
      Engine engine) {
    Function<NetworkSetup.FirstOrderTerm, Baseline> of =
        term ->
            new Baseline(
                economy,
                Network.clearing(term, economy, priceStep(economy, firstOrder)),
                term.completing(plain),
                firstOrder,
                engine);
    NetworkSetup.FirstOrderTerm term = NetworkSetup.FirstOrderTerm.of(firstOrder);
    Baseline linear = of.apply(term);
    NetworkSetup.FirstOrderTerm levels =
        new NetworkSetup.FirstOrderTerm(term.parameters(), new double[term.slope().length]);

    if (term.summary() != null
        || economy.priceCount() > 0
        || economy.diffusion().motions() > 0
        || economy.methods().localSlopes()
        || Vectors.maxAbs(term.slope()) == 0
        || LowRank.of(firstOrder.flowByCells().toDense(), 1e-9, FEW_SUMS).isPresent()
        || !(linear.residualShare(Network.alone(levels, economy), seed) > NEAR_SOLUTION)
        || !(firstOrder.slowestRateAtFixedValues()
            > STABLE_SHARE * firstOrder.times().slowestRate())) {
      return linear;
    }
    try {
      return of.apply(levels);
    } catch (UntrustedResultException e) {
      // Without the slope, some state has no values.
      return linear;
    }
  }

  /** −(∂markets/∂prices)⁻¹. Null if there is none, as where some market has no price in it. */
  private static double @Nullable [] priceStep(Economy economy, FirstOrderSolution firstOrder) {
    int n = economy.valueCount();
    int prices = economy.priceCount();
    if (prices == 0) {
      return null;
    }
    Dense inverse =
        firstOrder
            .flowByValues()
            .times(Dense.tabulate(n, prices, (e, p) -> e == n - prices + p ? -1 : 0))
            .block(n - prices, n, 0, prices)
            .inverse();
    return inverse.isFinite() ? inverse.asLayer() : null;
  }

  /** This baseline's mean squared residual on its own paths, as a share of another's. */
  private double residualShare(Network other, long seed) {
    SimulatedRegion region =
        new SimulatedRegion(this, Batch.LANES, false, List.of(), Seeds.stream(seed, "baseline"));
    LoadedNetwork own = new LoadedNetwork(economy, network, engine);
    SimulatedRegion.extend(List.of(region), own, spectrum(own, probes(seed)));
    List<Centre> samples = region.draw(own, TRIAL_SAMPLES, false, false);
    double[] mine = meanSquares(residuals(samples));
    double[] theirs = meanSquares(at(other, samples, MasterEquation.InState::residual));
    // Each equation in its own units, unless it hardly moves.
    double floor = 0.1 * StatUtils.mean(theirs);
    double[] weights = Vectors.tabulate(theirs.length, e -> 1 / (theirs[e] + floor));
    return Vectors.dot(mine, weights) / Vectors.dot(theirs, weights);
  }

  private static double[] meanSquares(List<double[]> rows) {
    return Dense.ofRows(rows)
        .map(x -> x * x)
        .transposeTimes(Vectors.tabulate(rows.size(), k -> 1.0 / rows.size()));
  }

  List<double[]> residuals(List<Centre> samples) {
    return at(network, samples, MasterEquation.InState::residual);
  }

  List<double[]> observables(List<Centre> samples) {
    return at(network, samples, solved -> solved.terms().observables());
  }

  private List<double[]> at(
      Network of, List<Centre> samples, Function<MasterEquation.InState, Node> part) {
    LoadedNetwork policy = new LoadedNetwork(economy, of, engine);
    MasterEquation equation = policy.equation();
    Node state = Node.input(economy.stateCount());
    return new BatchFunction(
            policy.builder(Batch.LANES),
            List.of(equation.steady().node(), equation.departure(), state),
            part.apply(equation.in(state)))
        .apply(Centre.asInputs(samples, state.size()));
  }

  /** Steady states all over the bounds, for {@link #spectrum}. */
  List<Start> probes(long seed) {
    return steadyStates
        .solveMost(
            economy.bounds().probes(Batch.LANES, Seeds.stream(seed, "stiffness")),
            SteadyStateSolver.TOLERANCE)
        .stream()
        .filter(Outcome::isFound)
        .map(outcome -> Start.at(outcome.get()))
        .toList();
  }

  /** What a time step must be stable for, under a policy and anywhere in the bounds. */
  static Spectrum spectrum(LoadedNetwork policy, List<Start> probes) {
    // The stiffest corner sets the step, and paths far from the steady state are stiffer still.
    return new Linearisation(policy).spectrum(probes).scaled(1.5);
  }
}
