package org.deepsam.simulation.simulator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Seeds;
import org.deepsam.simulation.moments.Timeline;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.engine.Matrix;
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

  /**
   * The first lanes each have their own Brownian increments, and the rest repeat the last one's.
   */
  Schedule(LoadedSolution solved, ShockPath path, SimulationPlan plan, int lanes) {
    this(
        solved,
        path,
        IntStream.range(0, lanes)
            .mapToLong(lane -> lane == 0 ? plan.seed() : Seeds.mix(plan.seed(), lane))
            .toArray(),
        plan.refinement(),
        plan.refinement(),
        solved.economy().process().speedRange());
  }

  /**
   * Each refinement divides the time steps of its part. The steps suit lanes that go through the
   * path at any of the given speeds.
   */
  Schedule(
      LoadedSolution solved,
      ShockPath path,
      long[] seeds,
      int burnInRefinement,
      int refinement,
      DoubleSummaryStatistics speeds) {
    spectrum = solved.solution().spectrum().scaled(1 / speeds.getMin());
    List<Part> tour = parts(path, solved.economy().diffusion(), seeds);
    hasShocks = tour.size() > 1;
    add(burnIn(tour, solved.solution().burnInYears() * speeds.getMax()), burnInRefinement);
    burnInLegs = legs.size();
    add(tour, refinement);
    timeline = timeline(state -> 1);
  }

  /** A spell, or as much of it as lies between two increments of the Brownian motions. */
  private record Part(int state, double years, List<double[]> increments) {}

  private static List<Part> parts(ShockPath path, Diffusion diffusion, long[] seeds) {
    if (!diffusion.isRandom()) {
      return path.spells().stream()
          .map(spell -> new Part(spell.state(), spell.years(), List.of()))
          .toList();
    }
    // The increments' second half mirrors the first, so going round twice cancels their products
    // with the chain.
    List<ShockPath.Spell> spells =
        path.spells().size() == 1
            ? path.spells()
            : Stream.concat(path.spells().stream(), path.spells().stream()).toList();
    FlatSpectrum noise =
        FlatSpectrum.over(diffusion, spells.stream().mapToDouble(ShockPath.Spell::years).sum());
    List<double[][]> byLane = Arrays.stream(seeds).mapToObj(noise::increments).toList();
    double interval = noise.years() / noise.count();
    List<Part> parts = new ArrayList<>();
    int next = 0;
    double toNext = 0;
    for (ShockPath.Spell spell : spells) {
      for (double left = spell.years(); left > 1e-6 * interval; ) {
        int date = toNext == 0 ? next++ : -1;
        toNext = date < 0 ? toNext : interval;
        double years = Math.min(left, toNext);
        parts.add(
            new Part(
                spell.state(),
                years,
                date < 0
                    ? List.of()
                    : byLane.stream().map(lane -> lane[date % lane.length]).toList()));
        left -= years;
        toNext -= years;
      }
    }
    return parts;
  }

  /** The end of the tour, going round as often as it takes to last at least so long. */
  private static List<Part> burnIn(List<Part> tour, double years) {
    if (tour.size() == 1) {
      return List.of(new Part(tour.get(0).state, years, List.of()));
    }
    Deque<Part> lead = new ArrayDeque<>();
    for (double covered = 0; covered < years; covered += lead.getFirst().years) {
      lead.addFirst(tour.get(Math.floorMod(-1 - lead.size(), tour.size())));
    }
    return List.copyOf(lead);
  }

  private void add(List<Part> parts, int refinement) {
    Map<Double, List<TimeStep>> steps = new HashMap<>();
    for (Part part : parts) {
      legs.add(
          Leg.shared(
                  part.state,
                  steps.computeIfAbsent(
                      part.years, years -> TimeStep.graded(years, spectrum, refinement)))
              .after(part.increments));
    }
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
              IdentityHashMap<List<TimeStep>, List<TimeStep>> suited = new IdentityHashMap<>();
              return legs.stream()
                  .map(
                      leg ->
                          leg.by(
                              suited.computeIfAbsent(
                                  leg.steps(),
                                  steps ->
                                      steps.stream().map(step -> step.suitedTo(soft)).toList())))
                  .toList();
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
