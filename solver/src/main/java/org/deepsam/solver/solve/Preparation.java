package org.deepsam.solver.solve;

import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.equilibrium.FirstOrderSolution;
import org.deepsam.solver.equilibrium.SteadyStateSolver;
import org.deepsam.solver.equilibrium.ValuesByState;
import org.deepsam.solver.paths.TimeScales;
import org.deepsam.solver.training.TrainingSamples;
import org.deepsam.solver.training.TrainingSettings;

/**
 * What is known of an economy before any training.
 *
 * @param steadyStates with the values by state, unless the model is hand-tuned
 * @param firstOrder at the centre of the bounds
 */
record Preparation(
    Economy economy,
    SteadyStateSolver steadyStates,
    FirstOrderSolution firstOrder,
    TimeScales times) {
  /** Of the fastest rate. A slower mode does not decay at all. */
  private static final double LEAST_DECAY = 1e-7;

  static Preparation of(Economy economy, SteadyStateSolver plain) {
    FirstOrderSolution firstOrder =
        FirstOrderSolution.at(economy, plain.require(economy.bounds().centre()));
    TimeScales times = TimeScales.of(firstOrder);
    if (!(times.slowestRate() > LEAST_DECAY * times.fastestRate())) {
      throw new UntrustedResultException(
          "the steady state is not unique"
              + economy.bounds().locate(firstOrder.steady().parameters())
              + ", because the drift preserves some total of the distribution. Declare that total"
              + " with conserve, or in a model file, with total.");
    }
    SteadyStateSolver steadyStates =
        economy.isHandTuned()
            ? plain
            : new ValuesByState(
                economy, plain, firstOrder.steady(), Matrices.asLayer(firstOrder.slope()));
    return new Preparation(economy, steadyStates, firstOrder, times);
  }

  TrainingSamples samples(TrainingSettings settings, Engine engine) {
    return new TrainingSamples(economy, steadyStates, firstOrder, times, settings, engine);
  }
}
