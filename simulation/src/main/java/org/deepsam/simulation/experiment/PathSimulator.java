package org.deepsam.simulation.experiment;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.deepsam.simulation.paths.LoadedSolution;
import org.deepsam.solver.Seeds;
import org.deepsam.solver.Text;
import org.deepsam.solver.UntrustedResultException;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.dynamics.TimeStep;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.FinitePopulationPolicy;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.NoFeedbackPolicy;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.solution.Fault;
import org.deepsam.solver.solution.LoadedNetwork;

/** Simulates a scenario's paths a block at a time, and refuses any that cannot be trusted. */
final class PathSimulator {
  private final LoadedSolution solved;
  private final ScenarioPlan plan;
  private final Policy policy;
  private final PathIntegrator integrator;

  private final List<TimeStep> steps;

  PathSimulator(LoadedSolution solved, ScenarioPlan plan, Policy policy) {
    this.solved = solved;
    this.plan = plan;
    this.policy = policy;
    integrator = solved.integrator(policy, plan.series());

    steps = plan.horizon().timeSteps(solved.solution().spectrum());
  }

  static PathSimulator of(LoadedSolution solved, ScenarioPlan plan) {
    LoadedNetwork network = solved.network();
    if (!plan.feedback()) {
      return new PathSimulator(solved, plan, new NoFeedbackPolicy(network));
    }
    return new PathSimulator(
        solved,
        plan,
        solved.economy().isFinite() ? new FinitePopulationPolicy(network) : new Policy(network));
  }

  /** One block of paths, by date, path and series. */
  double[][][] simulate(InitialCondition initial, int block) {
    Start before = Start.at(solved.steadyStateAt(initial.parameters()), initial.distribution());
    if (policy instanceof NoFeedbackPolicy heldValues) {
      heldValues.holdAt(before);
    }
    Start start = afterFirstSwitch(before, initial);
    int first = block * Batch.LANES;
    int count = Math.min(Batch.LANES, plan.paths() - first);
    double[][][] record = new double[plan.horizon().steps() + 1][count][];
    if (policy instanceof FinitePopulationPolicy populations) {
      // Here the lanes are the populations of one path.
      for (int p = 0; p < count; p++) {
        int path = p;
        populations.reseed(Seeds.mix(plan.shocks().seed(), (long) first + path));
        follow(
            start, first + path, 1, (series, date) -> record[date][path] = meanOverLanes(series));
      }
    } else {
      follow(start, first, count, (series, date) -> series.readLanes(count).toArray(record[date]));
    }
    return record;
  }

  /** On average over the states that the economy may have been in. */
  private Start afterFirstSwitch(Start before, InitialCondition initial) {
    double[] departure = before.departure().clone();
    for (int from = 0; from < initial.earlierStates().length; from++) {
      Start after = integrator.afterSwitch(before, from, plan.shocks().initialState());
      Vectors.addScaled(
          departure,
          initial.earlierStates()[from],
          Vectors.minus(after.departure(), before.departure()));
    }
    return new Start(before.steady(), departure);
  }

  private void follow(Start start, int firstPath, int count, ObjIntConsumer<Matrix> atDate) {
    Horizon horizon = plan.horizon();
    MarkovChain chain =
        Shocks.within(
            solved.economy().chainAt(start.steady().parameters()), plan.shocks().reachable());
    List<int[]> states =
        IntStream.range(firstPath, firstPath + count)
            .mapToObj(path -> plan.shocks().states(chain, horizon, path))
            .toList();
    List<Leg> legs =
        IntStream.rangeClosed(0, horizon.steps())
            .mapToObj(date -> Leg.at(date, states, date < horizon.steps() ? steps : List.of()))
            .toList();
    integrator
        .integrate(
            Collections.nCopies(count, start),
            legs,
            (date, step, series, departures) -> {
              if (step == 0) {
                atDate.accept(series, date);
              }
            })
        .stream()
        .filter(outcome -> outcome.fault() != null)
        .min(Comparator.comparingInt(PathOutcome::faultyLeg))
        .ifPresent(outcome -> requireTrusted(outcome, horizon.after(outcome.faultyLeg())));
  }

  private static double[] meanOverLanes(Matrix series) {
    double[] mean = new double[series.rows()];
    series.readLanes(Batch.LANES).forEach(lane -> Vectors.addScaled(mean, 1.0 / Batch.LANES, lane));
    return mean;
  }

  static void requireTrusted(PathOutcome outcome, String when) {
    Fault fault = outcome.fault();
    if (fault != null) {
      throw fault.kind() == Fault.Kind.LARGE_RESIDUAL
          ? new UntrustedResultException(
              "the residual along a path is too large: its mean square is "
                  + Text.rounded(outcome.residual().weighted(), 2)
                  + ". Raise solver.steps, or move the scenario's start nearer the economy's usual"
                  + " range.")
          : failure(when, fault);
    }
  }

  static UntrustedResultException failure(String when, Fault fault) {
    return new UntrustedResultException(
        "a path failed "
            + when
            + ": "
            + fault.cause()
            + ". Move the scenario's start or path nearer the economy's usual range.");
  }
}
