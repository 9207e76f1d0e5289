package org.deepsam.simulation.experiment;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.TimeAverages;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.steady.SteadyStates;

/** The ways in which a scenario can start. */
public final class InitialConditions {
  /** The network is hardly trained in a state that is rarer than this. */
  private static final double NEGLIGIBLE_SHARE = 1e-5;

  private InitialConditions() {}

  /**
   * The time averages of the distribution and the series while the economy moves among some states.
   */
  public static InitialCondition ergodic(
      LoadedSolution solved, ScenarioPlan plan, double[] parameters, int[] among) {
    MarkovChain chain = Shocks.confinedTo(solved.economy().process().chainAt(parameters), among);
    TimeAverages averages =
        TimeAverages.of(solved, parameters, chain, plan.series(), plan.shocks().seed());
    PathSimulator.requireTrusted(averages.outcome(), "on the way to the ergodic mean");
    return new InitialCondition(
        parameters,
        solved.economy().unknowns().cells(averages.distribution(), new double[0]),
        averages.series(),
        StationaryDistribution.of(chain).shares());
  }

  /** A riskless steady state, with some parameters changed. */
  public static InitialCondition atSteadyState(
      Economy economy,
      int state,
      double[] parameters,
      Map<String, Double> changed,
      List<String> series) {
    Map<String, Double> values = new HashMap<>(changed);
    IntStream.range(0, parameters.length)
        .forEach(p -> values.putIfAbsent(economy.bounds().names().get(p), parameters[p]));
    Economy before = economy.fixedAt(values);
    SteadyState steady = SteadyStates.inState(before, state).require(new double[0]);
    return new InitialCondition(
        parameters,
        steady.distribution(),
        new SeriesWithoutNetwork(before, state, new double[0], series)
            .at(steady.values(), steady.distribution()),
        Vectors.oneHot(economy.stateCount(), state));
  }

  /**
   * Its levels are those at time zero before any impulse, on average over the states that it may
   * start in.
   */
  public static InitialCondition given(
      LoadedSolution solved, ScenarioPlan plan, double[] parameters, double[] distribution) {
    InitialCondition bare =
        new InitialCondition(parameters, distribution, new double[0], new double[0]);
    double[] shares = plan.shocks().initialShares(solved.economy().process().chainAt(parameters));
    double[] levels = new double[plan.series().size()];
    double total = 0;
    for (int state = 0; state < shares.length; state++) {
      if (shares[state] > NEGLIGIBLE_SHARE) {
        ScenarioPlan instant =
            new ScenarioPlan(
                new Shocks(List.of(), state, new int[0], 0, plan.shocks().seed(), false),
                new Horizon(0, plan.horizon().step()),
                true,
                plan.series());
        Vectors.addScaled(
            levels,
            shares[state],
            new PathSimulator(solved, instant, new Policy(solved.network()))
                .simulate(bare, 0)[0][0]);
        total += shares[state];
      }
    }
    Vectors.scale(levels, 1 / total);
    return new InitialCondition(parameters, distribution, levels, new double[0]);
  }
}
