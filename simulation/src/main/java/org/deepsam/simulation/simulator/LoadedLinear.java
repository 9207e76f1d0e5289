package org.deepsam.simulation.simulator;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Parallel;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.moments.ExactMoments;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/** The linear solution. Its long-run moments are exact, so they need no path and no time steps. */
public final class LoadedLinear implements Solved {
  /** The status of a draw that has no stable path, or many. */
  public static final String NOT_UNIQUE = "no unique stable solution";

  private final LinearSolutions solutions;
  private final Function<SteadyState, LinearSolution> solver;

  private LoadedLinear(LinearSolutions solutions, Function<SteadyState, LinearSolution> solver) {
    this.solutions = solutions;
    this.solver = solver;
  }

  /** For many points, which share a large model's summary. */
  public static LoadedLinear forDraws(SteadyStates plain) {
    LinearSolutions solutions = new LinearSolutions(plain);
    return new LoadedLinear(solutions, solutions::atDraw);
  }

  /** For one point, which is solved or refused at once. */
  public static LoadedLinear at(SteadyStates plain, double[] parameters) {
    LinearSolutions solutions = new LinearSolutions(plain);
    LinearSolution known = solutions.at(plain.require(parameters));
    return new LoadedLinear(
        solutions,
        steady -> Arrays.equals(steady.parameters(), parameters) ? known : solutions.at(steady));
  }

  /**
   * Refuses moments of a series that a large model's summary does not follow. The place begins the
   * message.
   */
  public static void requireCarried(SteadyStates plain, List<Moment> moments, String place) {
    if (moments.isEmpty()) {
      return;
    }
    LinearSolutions solutions = new LinearSolutions(plain);
    for (String name : MomentCalculator.observables(moments)) {
      if (!solutions.isCarried(plain.economy().observables().entries().indexOf(name))) {
        throw new BadInputException(
            place
                + ": the linear solution of a large model does not follow "
                + name
                + ", which is an entry of a long vector. Give that number a name of its own under"
                + " observe in the model.");
      }
    }
  }

  /** Refuses a point that has no stable path, or many. */
  public LinearSolution solutionAt(SteadyState steady) {
    return solver.apply(steady);
  }

  @Override
  public Economy economy() {
    return solutions.steadyStates().economy();
  }

  @Override
  public SteadyStateSolver steadyStates() {
    return solutions.steadyStates();
  }

  @Override
  public String engineName() {
    return Solution.LINEAR;
  }

  @Override
  public boolean needsFastEngine() {
    return false;
  }

  @Override
  public StepCheck.Choice stepsFor(SimulationPlan plan, int draws) {
    return new StepCheck.Choice(plan, Shortcuts.NONE);
  }

  @Override
  public List<String> caveats(SimulationPlan plan) {
    return List.of();
  }

  @Override
  public Optional<LocalAccuracy> accuracyAt(double[] parameters, long seed) {
    var unused = solutions.at(steadyStateAt(parameters));
    return Optional.empty();
  }

  @Override
  public SamplePaths samplePaths(SampleDesign design, List<String> observables) {
    return new LinearSamples(economy(), solver, design, observables);
  }

  @Override
  public LongRun longRun(SimulationPlan plan, List<Moment> moments) {
    ExactMoments exact = new ExactMoments(economy(), moments, plan.sampling());
    return new LongRun() {
      @Override
      public Simulator.Results simulate(List<double[]> points, Shortcuts shortcuts) {
        List<Outcome> steadyStates = steadyStates().solve(points);
        return new Simulator.Results(Parallel.map(steadyStates, this::draw), 0);
      }

      @Override
      public List<Simulated> replicates(double[] point, int count) {
        return Collections.nCopies(count, simulate(Collections.singletonList(point)).get(0));
      }

      private Simulated draw(Outcome steady) {
        if (!steady.isFound()) {
          return Simulated.failed(moments.size(), steady.cause());
        }
        try {
          return new Simulated(exact.of(solver.apply(steady.get())), Simulated.OK);
        } catch (UntrustedResultException e) {
          return Simulated.failed(moments.size(), NOT_UNIQUE);
        }
      }
    };
  }
}
