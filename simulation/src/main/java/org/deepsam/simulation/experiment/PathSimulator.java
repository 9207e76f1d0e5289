package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.network.Fault;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.FinitePopulationPolicy;
import org.deepsam.solver.paths.NoFeedbackPolicy;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathIntegrator.Residuals;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.Start;

/** Simulates a scenario's paths a block at a time, and refuses any that cannot be trusted. */
final class PathSimulator {
  private final LoadedSolution solved;
  private final ScenarioPlan plan;
  private final Policy policy;
  private final PathIntegrator integrator;

  PathSimulator(LoadedSolution solved, ScenarioPlan plan, Policy policy) {
    this.solved = solved;
    this.plan = plan;
    this.policy = policy;
    integrator =
        new PathIntegrator(
            policy,
            solved.economy().series().positions(plan.series()),
            // Random paths end a leg at almost every step.
            plan.isRandom() ? Residuals.AT_SOME_LEG_ENDS : Residuals.AT_LEG_ENDS,
            solved.solution().residualTolerance().forOnePath());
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
    Start before =
        Start.at(
            solved.steadyStateAt(initial.parameters()),
            plan.motions()
                .struck(solved.economy(), initial.parameters(), initial.distribution(), 0));
    if (policy instanceof NoFeedbackPolicy heldValues) {
      heldValues.holdAt(before);
    }
    Start start = plan.shocks().drawsFirst() ? before : afterFirstSwitch(before, initial);
    int first = block * Batch.LANES;
    int count = Math.min(Batch.LANES, plan.paths() - first);
    double[][][] record = new double[plan.horizon().steps() + 1][count][];
    if (policy instanceof FinitePopulationPolicy populations) {
      // Here the lanes are the populations of one path.
      for (int p = 0; p < count; p++) {
        int path = p;
        populations.reseed(Seeds.mix(plan.shocks().seed(), (long) first + path));
        follow(
            start,
            first + path,
            1,
            (series, dates) -> record[dates[0]][path] = meanOverLanes(series));
      }
    } else {
      follow(
          start,
          first,
          count,
          (series, dates) -> {
            List<double[]> lanes = series.readLanes(count);
            IntStream.range(0, count)
                .filter(path -> dates[path] != Itinerary.NO_DATE)
                .forEach(path -> record[dates[path]][path] = lanes.get(path));
          });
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

  /** Shows the series whenever some path is at a date, with the date that each one is at. */
  private void follow(Start start, int firstPath, int count, BiConsumer<Matrix, int[]> atDates) {
    Horizon horizon = plan.horizon();
    double[] parameters = start.steady().parameters();
    MarkovChain chain = solved.economy().process().chainAt(parameters);
    Itinerary itinerary =
        new Itinerary(
            IntStream.range(firstPath, firstPath + count)
                .mapToObj(
                    path ->
                        new Itinerary.Course(
                            plan.shocks().spells(chain, horizon, path),
                            new Increments(solved.economy(), parameters, plan, path)))
                .toList(),
            solved.economy().diffusion(),
            horizon,
            solved.solution().spectrum());
    List<PathOutcome> outcomes =
        integrator.integrate(
            Collections.nCopies(count, start),
            itinerary.legs(),
            (leg, step, series, departures) -> {
              int[] dates = itinerary.datesAt(leg);
              if (step == 0 && Arrays.stream(dates).anyMatch(date -> date != Itinerary.NO_DATE)) {
                atDates.accept(series, dates);
              }
            });
    IntUnaryOperator failedAt = path -> itinerary.lastDate(path, outcomes.get(path).faultyLeg());
    IntStream.range(0, count)
        .filter(path -> outcomes.get(path).fault() != null)
        .boxed()
        .min(Comparator.comparingInt(failedAt::applyAsInt))
        .ifPresent(
            path ->
                requireTrusted(
                    outcomes.get(path), Horizon.after(horizon.yearsAt(failedAt.applyAsInt(path)))));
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
