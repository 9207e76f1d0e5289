package org.deepsam.jobs.experiment;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.experiment.InitialCondition;
import org.deepsam.simulation.experiment.InitialConditions;
import org.deepsam.simulation.experiment.LinearResponse;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.economy.Economy;

/** The ways in which a scenario's {@code start} key can give its initial condition. */
sealed interface ScenarioStart {
  /** At given free parameters. The solution is only asked for if it is needed. */
  InitialCondition at(
      Economy economy, ScenarioPlan plan, double[] parameters, Supplier<LoadedSolution> solved);

  /** The same in the linear solution. */
  InitialCondition linear(
      Economy economy, ScenarioPlan plan, double[] parameters, Supplier<LinearResponse> response);

  /** The distribution, if it is known without a solution. */
  Optional<double[]> distribution(Economy economy, double[] parameters);

  default boolean isDated() {
    return this instanceof Given given && given.entry >= 0;
  }

  default boolean needsSolution() {
    return this instanceof Ergodic || this instanceof Given;
  }

  /** The states among which a scenario with no path begins. */
  default int[] likelyStates(Economy economy) {
    return IntStream.range(0, economy.stateCount()).toArray();
  }

  /** The ergodic mean while the economy moves among some states. */
  record Ergodic(int[] among) implements ScenarioStart {
    @Override
    public int[] likelyStates(Economy economy) {
      return among;
    }

    @Override
    public InitialCondition at(
        Economy economy, ScenarioPlan plan, double[] parameters, Supplier<LoadedSolution> solved) {
      return InitialConditions.ergodic(solved.get(), plan, parameters, among);
    }

    @Override
    public InitialCondition linear(
        Economy economy,
        ScenarioPlan plan,
        double[] parameters,
        Supplier<LinearResponse> response) {
      return response.get().meanAmong(among);
    }

    @Override
    public Optional<double[]> distribution(Economy economy, double[] parameters) {
      return Optional.empty();
    }
  }

  /** One state's steady state, with some parameters changed. */
  record Steady(int state, Map<String, Double> changed) implements ScenarioStart {
    @Override
    public int[] likelyStates(Economy economy) {
      return new int[] {state};
    }

    @Override
    public InitialCondition at(
        Economy economy, ScenarioPlan plan, double[] parameters, Supplier<LoadedSolution> solved) {
      return InitialConditions.atSteadyState(economy, state, parameters, changed, plan.series());
    }

    @Override
    public InitialCondition linear(
        Economy economy,
        ScenarioPlan plan,
        double[] parameters,
        Supplier<LinearResponse> response) {
      return changed.isEmpty()
          ? response.get().meanAmong(new int[] {state})
          : InitialConditions.atSteadyState(economy, state, parameters, changed, plan.series());
    }

    @Override
    public Optional<double[]> distribution(Economy economy, double[] parameters) {
      return Optional.of(
          InitialConditions.atSteadyState(economy, state, parameters, changed, List.of())
              .distribution());
    }
  }

  /**
   * A steady state with each cell multiplied by a factor. Deviations are measured from the steady
   * state itself.
   */
  record Scaled(Steady before, double[] factors) implements ScenarioStart {
    @Override
    public int[] likelyStates(Economy economy) {
      return before.likelyStates(economy);
    }

    @Override
    public InitialCondition at(
        Economy economy, ScenarioPlan plan, double[] parameters, Supplier<LoadedSolution> solved) {
      return scaled(before.at(economy, plan, parameters, solved));
    }

    @Override
    public InitialCondition linear(
        Economy economy,
        ScenarioPlan plan,
        double[] parameters,
        Supplier<LinearResponse> response) {
      return scaled(before.linear(economy, plan, parameters, response));
    }

    @Override
    public Optional<double[]> distribution(Economy economy, double[] parameters) {
      return before.distribution(economy, parameters).map(this::scaled);
    }

    private InitialCondition scaled(InitialCondition steady) {
      return new InitialCondition(
          steady.parameters(),
          scaled(steady.distribution()),
          steady.levels(),
          steady.earlierStates());
    }

    private double[] scaled(double[] distribution) {
      return Vectors.tabulate(factors.length, e -> factors[e] * distribution[e]);
    }
  }

  /**
   * The user's own numbers, or the smoothed state at an entry of the data. Without one, that is −1.
   */
  record Given(double[] numbers, int entry) implements ScenarioStart {
    @Override
    public InitialCondition at(
        Economy economy, ScenarioPlan plan, double[] parameters, Supplier<LoadedSolution> solved) {
      return InitialConditions.given(solved.get(), plan, parameters, numbers);
    }

    @Override
    public InitialCondition linear(
        Economy economy,
        ScenarioPlan plan,
        double[] parameters,
        Supplier<LinearResponse> response) {
      return response.get().given(plan, numbers);
    }

    @Override
    public Optional<double[]> distribution(Economy economy, double[] parameters) {
      return Optional.of(numbers);
    }
  }
}
