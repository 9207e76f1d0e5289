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
        averages.distribution(),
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

  public static InitialCondition given(
      LoadedSolution solved, ScenarioPlan plan, double[] parameters, double[] distribution) {
    double[] levels =
        new PathSimulator(solved, plan.until(0), new Policy(solved.network()))
            .simulate(
                new InitialCondition(parameters, distribution, new double[0], new double[0]), 0)[0][
            0];
    return new InitialCondition(parameters, distribution, levels, new double[0]);
  }
}
