package org.deepsam.solver.solve;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Seeds;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.plan.Plan;
import org.deepsam.solver.plan.Round;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.training.AutomaticSetup;
import org.deepsam.solver.training.Baseline;
import org.deepsam.solver.training.Checkpoint;
import org.deepsam.solver.training.HeldOut;
import org.deepsam.solver.training.Trainer;
import org.deepsam.solver.training.TrainingSamples;

/** Times a few training steps on each of some engines. A GPU loses on a small network. */
public final class EngineRace {
  private static final int STEPS = 12;

  private EngineRace() {}

  public static Engine faster(List<Engine> engines, ToDoubleFunction<Engine> seconds) {
    double[] times = engines.stream().mapToDouble(seconds).toArray();
    return engines.get(ArrayUtils.indexOf(times, StatUtils.min(times)));
  }

  /** The seconds that an engine takes for a few steps on this economy. */
  public static ToDoubleFunction<Engine> timer(
      SteadyStates plain, SolverSettings settings, Engine simulation) {
    Economy economy = plain.economy();
    Plan plan = Plan.of(settings, economy, simulation.name());
    Baseline baseline =
        Baseline.choose(
            economy,
            plain,
            FirstOrderSolution.at(economy, plain.require(economy.bounds().centre())),
            plan.seed(),
            simulation);
    TrainingSamples samples = new TrainingSamples(baseline, plan);
    Round first = plan.rounds().get(0);
    return engine -> {
      HeldOut heldOut = samples.heldOut(engine);
      List<Checkpoint.Measurement> curve =
          new Trainer(
                  new MasterEquation(
                      economy, first.architecture(), AutomaticSetup.derive(baseline, heldOut)),
                  samples,
                  heldOut,
                  new Round(
                      first.architecture(), STEPS, first.rate(), first.warmUp(), first.purpose()),
                  plan.optimiser(),
                  engine,
                  Seeds.stream(plan.seed(), "race"))
              .train((done, all) -> {})
              .curve();
      // The first steps compile and allocate.
      return curve.get(curve.size() - 1).seconds() - curve.get(curve.size() / 2).seconds();
    };
  }
}
