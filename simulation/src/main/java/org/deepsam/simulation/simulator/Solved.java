package org.deepsam.simulation.simulator;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/** A solution by any method, ready on one JVM to give moments and samples. */
public interface Solved {
  static Solved load(Solution solution, Supplier<Engine> engine) {
    return load(solution, SteadyStates.atMeanState(Economy.parse(solution.economy())), engine);
  }

  /**
   * With the steady states that the caller has of the same economy. Only a network asks for the
   * engine.
   */
  static Solved load(Solution solution, SteadyStates plain, Supplier<Engine> engine) {
    return solution.isLinear()
        ? LoadedLinear.forDraws(plain)
        : LoadedSolution.load(solution, plain, engine.get());
  }

  Economy economy();

  SteadyStateSolver steadyStates();

  default SteadyState steadyStateAt(double[] parameters) {
    return steadyStates()
        .solve(Collections.singletonList(parameters))
        .get(0)
        .orThrow(() -> economy().bounds().locate(parameters));
  }

  /** What does the arithmetic, for the record. */
  String engineName();

  /** Whether the reference engine would make it needlessly slow. */
  boolean needsFastEngine();

  /** The plan with time steps that are short enough for a sweep of so many draws. */
  StepCheck.Choice stepsFor(SimulationPlan plan, int draws);

  /** Why moments under the plan may not be those of the long run. */
  List<String> caveats(SimulationPlan plan);

  /**
   * Refuses a point at which the solution cannot be trusted. Empty if it has no error of training.
   */
  Optional<LocalAccuracy> accuracyAt(double[] parameters, long seed);

  LongRun longRun(SimulationPlan plan, List<Moment> moments);

  SamplePaths samplePaths(SampleDesign design, List<String> observables);
}
