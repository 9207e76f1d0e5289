package org.deepsam.simulation.simulator;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.deepsam.simulation.moments.Timeline;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.StepObserver;
import org.deepsam.solver.stepping.Spectrum;
import org.deepsam.solver.stepping.TimeStep;

/** A shock path cut into time steps, after a burn-in that forgets the starting point. */
final class Schedule {
  /** Stiffness is rounded up to a power of this, so that blocks can share their legs. */
  private static final double GRADE = 0.9;

  private static final int GRADES = 60;

  final List<Leg> legs = new ArrayList<>();
  final int burnInLegs;
  final Timeline timeline;
  final boolean hasShocks;
  private final Spectrum spectrum;
  private final Map<Integer, List<Leg>> softer = new ConcurrentHashMap<>();

  Schedule(Economy economy, Solution solution, SimulationPlan plan) {
    this(
        plan.shockPath(economy),
        solution,
        plan.refinement(),
        plan.refinement(),
        economy.process().speedRange());
  }

  /**
   * Each refinement divides the time steps of its part. The steps suit lanes that go through the
   * path at any of the given speeds.
   */
  Schedule(
      ShockPath path,
      Solution solution,
      int burnInRefinement,
      int refinement,
      DoubleSummaryStatistics speeds) {
    hasShocks = path.spells().size() > 1;
    spectrum = solution.spectrum().scaled(1 / speeds.getMin());
    for (ShockPath.Spell spell : path.burnIn(solution.burnInYears() * speeds.getMax())) {
      legs.add(
          Leg.shared(spell.state(), TimeStep.graded(spell.years(), spectrum, burnInRefinement)));
    }
    burnInLegs = legs.size();
    path.spells()
        .forEach(
            spell ->
                legs.add(
                    Leg.shared(
                        spell.state(), TimeStep.graded(spell.years(), spectrum, refinement))));
    timeline = timeline(state -> 1);
  }

  /**
   * The same steps in fewer stages, for draws with at most a share of the stiffness allowed for.
   */
  List<Leg> legsFor(double share) {
    return !(share < GRADE)
        ? legs
        : softer.computeIfAbsent(
            (int) Math.min(GRADES, Math.log(share) / Math.log(GRADE)),
            grade -> {
              Spectrum soft = spectrum.upTo(spectrum.radius() * StrictMath.pow(GRADE, grade));
              return legs.stream().map(leg -> leg.suitedTo(soft)).toList();
            });
  }

  /** For a lane that goes through each state at its own speed. */
  Timeline timeline(IntToDoubleFunction speed) {
    DoubleStream.Builder times = DoubleStream.builder();
    double now = 0;
    for (Leg leg : legs.subList(burnInLegs, legs.size())) {
      times.add(now);
      for (TimeStep step : leg.steps()) {
        now += step.years() / speed.applyAsDouble(leg.states()[0]);
        times.add(now);
      }
    }
    return new Timeline(times.build().toArray());
  }

  /** Shows the observer the nodes of the {@link #timeline}, numbered as they are there. */
  StepObserver afterBurnIn(NodeObserver observer) {
    AtomicInteger node = new AtomicInteger();
    return (leg, step, series, departures) -> {
      if (leg >= burnInLegs) {
        observer.observe(node.getAndIncrement(), series, departures);
      }
    };
  }

  /** Sees a batch at one node of the timeline. */
  interface NodeObserver {
    void observe(int node, Matrix series, Matrix departures);
  }
}
