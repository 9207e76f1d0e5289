package org.deepsam.solver.paths;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Lazy;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Layout;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.Fault;
import org.deepsam.solver.network.Faults;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.stepping.TimeStep;
import org.jspecify.annotations.Nullable;

/**
 * Moves a batch of distributions through time. It checks feasibility and the training region before
 * every step, and the residual all along the path. It serves one thread.
 */
public final class PathIntegrator {
  /** Where the residual is computed. It costs more than a drift. */
  public enum Residuals {
    BEFORE_EVERY_STEP,
    AT_LEG_ENDS,
    /** For many short legs, all of whose ends are observed. */
    AT_SOME_OBSERVED_ENDS,
    /** For many short legs. The ends of the others are not inspected or observed. */
    AT_SOME_LEG_ENDS,

    /** For a filter, whose paths last one period. */
    NOWHERE;

    boolean endsLeg(int leg, int legs) {
      return this == AT_LEG_ENDS || (this != NOWHERE && (legs - 1 - leg) % LEGS_PER_RESIDUAL == 0);
    }

    boolean observesEnd(int leg, int legs) {
      return this != AT_SOME_LEG_ENDS || endsLeg(leg, legs);
    }

    /** How often an observer of these legs is called. */
    public int observations(List<Leg> legs) {
      return IntStream.range(0, legs.size())
          .map(l -> legs.get(l).steps().size() + (observesEnd(l, legs.size()) ? 1 : 0))
          .sum();
    }
  }

  /** A program that evaluates the drift, the series and the faults, and perhaps the residual. */
  private record Inspection(Runnable program, Supplier<Map<Integer, Fault>> faults) {}

  /** The programs of one shared aggregate state, or of lanes in their own. */
  private record Programs(Runnable drift, Inspection plain, Inspection withResidual) {}

  private static final long MAX_EVALUATIONS = 5_000_000;
  private static final int OWN_STATES = -1;
  private static final int LEGS_PER_RESIDUAL = 12;

  private final Policy policy;
  private final Batch batch;
  private final int[] series;
  private final Residuals residuals;
  private final Tolerance tolerance;
  private final Matrix observed;

  /** Of the observables among the series. It is a number if they all are. */
  private final Matrix total;

  private final Matrix squares;
  private final @Nullable SwitchJumps jumps;
  private final @Nullable BrownianMoves brownian;
  private final ExtrapolatedValues values;
  private final Map<Integer, Runnable> driftsAtGivenValues = new HashMap<>();
  private final Map<Integer, Programs> compiled = new HashMap<>();
  private final Lazy<Paces> paces;
  private final Lazy<ImplicitSteps> implicit;

  /**
   * @param series what observers see, as positions among the observables and then the details
   * @param tolerance the largest mean squared residual along a path that can be trusted
   */
  public PathIntegrator(Policy policy, int[] series, Residuals residuals, Tolerance tolerance) {
    this.policy = policy;
    this.series = series;
    this.residuals = residuals;
    this.tolerance = tolerance;
    batch = policy.batch;
    observed = batch.network.engine().matrix(series.length, Batch.LANES);
    total = batch.network.engine().matrix(1, Batch.LANES);
    squares = batch.network.engine().matrix(2, Batch.LANES);
    values = new ExtrapolatedValues(policy);
    paces = Lazy.of(() -> new Paces(batch));
    implicit = Lazy.of(() -> new ImplicitSteps(policy));
    brownian = batch.network.economy().diffusion().motions() > 0 ? new BrownianMoves(policy) : null;
    jumps = batch.network.economy().jumpsAtSwitches() ? new SwitchJumps(policy) : null;
  }

  /** Where a start lands when the aggregate state switches. */
  public Start afterSwitch(Start start, int from, int to) {
    if (jumps == null) {
      return start;
    }
    batch.place(List.of(start));
    batch.setStates(from);
    policy.beforeStep();
    jumps.into(new int[] {to});
    return new Start(start.steady(), batch.departures().readLanes(1).get(0));
  }

  /** Takes at most {@link Batch#LANES} starts along the legs, and gives an outcome for each. */
  public List<PathOutcome> integrate(List<Start> starts, List<Leg> legs, StepObserver observer) {
    return integrate(starts, legs, observer, false);
  }

  /** As above. A policy that follows the solution may use {@link ExtrapolatedValues}. */
  public List<PathOutcome> integrate(
      List<Start> starts, List<Leg> legs, StepObserver observer, boolean extrapolating) {
    batch.place(starts);
    requireAffordable(legs);
    Checks checks = new Checks();
    for (int l = 0; l < legs.size(); l++) {
      Leg leg = legs.get(l);
      Programs programs = compiled.computeIfAbsent(key(leg), this::compile);
      if (jumps != null && l > 0) {
        jumps.into(leg.states());
      }
      batch.setStates(leg.states());
      if (brownian != null && !leg.increments().isEmpty()) {
        brownian.by(leg.increments());
      }
      policy.beforeLeg(l);
      boolean endsWithResidual = residuals.endsLeg(l, legs.size());
      for (int step = 0; step <= leg.steps().size(); step++) {
        boolean atEnd = step == leg.steps().size();
        if (atEnd && !residuals.observesEnd(l, legs.size())) {
          break;
        }
        if (step == 0 || !atEnd) {
          policy.beforeStep();
        }
        checks.inspect(
            programs,
            l,
            residuals == Residuals.BEFORE_EVERY_STEP
                ? step == 0 || !atEnd
                : atEnd && endsWithResidual);
        observer.observe(l, step, observed, batch.departures());
        if (!atEnd) {
          advance(programs, leg, step, extrapolating);
        }
      }
    }
    List<double[]> ends = batch.departures().readLanes(starts.size());
    return IntStream.range(0, starts.size())
        .mapToObj(
            lane ->
                checks.outcome(
                    lane, new Start(starts.get(lane).steady(), ends.get(lane)), legs.size()))
        .toList();
  }

  private static int key(Leg leg) {
    return leg.shared() ? leg.states()[0] : OWN_STATES;
  }

  private Node state(int key) {
    return key == OWN_STATES ? batch.state : Node.constant(Vectors.oneHot(batch.state.size(), key));
  }

  private void advance(Programs programs, Leg leg, int step, boolean extrapolating) {
    List<TimeStep> steps = leg.steps();
    if (steps.get(step).stages() == TimeStep.IMPLICIT) {
      implicit.get().advance(steps.get(step).years(), leg.paces());
    } else if (leg.paces().length > 0) {
      advanceAtPaces(programs, leg, step);
    } else if (extrapolating && step > 0) {
      // The values jump at a switch, so a leg's first step has no line to follow.
      Runnable drift =
          driftsAtGivenValues.computeIfAbsent(key(leg), key -> program(values.drift(state(key))));
      double last = steps.get(step - 1).years();
      batch.stepper.advance(
          steps.get(step),
          years -> {
            values.moveTo(years / last);
            drift.run();
          });
    } else {
      batch.stepper.advance(steps.get(step), years -> programs.drift.run());
    }
    if (extrapolating) {
      values.endStep();
    }
  }

  private void advanceAtPaces(Programs programs, Leg leg, int step) {
    Paces own = paces.get();
    own.set(leg.paces());
    own.scaleSlope();
    batch.stepper.advance(
        leg.steps().get(step),
        years -> {
          programs.drift.run();
          own.scaleSlope();
        });
  }

  private static void requireAffordable(List<Leg> legs) {
    long evaluations = Leg.evaluations(legs);
    if (evaluations > MAX_EVALUATIONS) {
      throw new UntrustedResultException(
          "a path would need "
              + evaluations
              + " evaluations of the drift, and the limit is "
              + MAX_EVALUATIONS
              + ". The distribution has very fast modes for so long a path: shorten it, or narrow"
              + " the bounds under free.");
    }
  }

  private Programs compile(int key) {
    Node state = state(key);
    MasterEquation.InState solved = policy.equation.in(state);
    Terms terms = policy.terms(state, solved);
    Node drift = policy.drift(terms);
    Faults faults = new Faults(batch.network, terms);
    Consumer<ProgramBuilder> withDrift = builder -> builder.output(drift, policy.drifts());
    Consumer<ProgramBuilder> withResidual =
        builder -> builder.output(solved.meanSquares(), squares);
    Function<Consumer<ProgramBuilder>, Inspection> inspection =
        outputs -> {
          ProgramBuilder builder = policy.builder();
          outputs.accept(builder);
          builder.output(terms.series(series), observed);
          builder.output(
              terms
                  .series(
                      IntStream.of(series)
                          .filter(
                              position -> position < batch.network.economy().observables().size())
                          .toArray())
                  .total(),
              total);
          values.record(builder, solved.values());
          Supplier<Map<Integer, Fault>> found = faults.watch(builder);
          return new Inspection(program(builder), found);
        };
    ProgramBuilder driftAlone = policy.builder();
    withDrift.accept(driftAlone);
    // No step follows the end of a leg, so the drift is not needed there.
    return new Programs(
        program(driftAlone),
        inspection.apply(withDrift),
        inspection.apply(
            residuals == Residuals.BEFORE_EVERY_STEP
                ? withDrift.andThen(withResidual)
                : withResidual));
  }

  private Runnable program(ProgramBuilder builder) {
    Runnable compiled = policy.compile(builder);
    return () -> {
      compiled.run();
      policy.afterDrift();
    };
  }

  /** What the checks have found along one batch of paths. */
  private final class Checks {
    private final Map<Integer, Fault> faults = new HashMap<>();
    private final int[] faultyLegs = new int[Batch.LANES];
    private final double[] squareSums = new double[2 * Batch.LANES];
    private int count;

    void inspect(Programs programs, int leg, boolean withResidual) {
      Inspection inspection = withResidual ? programs.withResidual : programs.plain;
      inspection.program.run();
      policy
          .pathFaults(withUndefined(inspection.faults.get()))
          .forEach(
              (lane, fault) -> {
                if (faults.putIfAbsent(lane, fault) == null) {
                  faultyLegs[lane] = leg;
                }
              });
      if (withResidual) {
        Vectors.addScaled(squareSums, 1, squares.toArray());
        count++;
      }
    }

    /** Adds the lanes in which an observable is not a number. A detail need not be one. */
    private Map<Integer, Fault> withUndefined(Map<Integer, Fault> found) {
      if (Double.isFinite(Vectors.maxAbs(total.toArray()))) {
        return found;
      }
      Layout observables = batch.network.economy().observables();
      double[] entries = observed.toArray();
      for (int e = 0; e < entries.length; e++) {
        if (!Double.isFinite(entries[e]) && series[e / Batch.LANES] < observables.size()) {
          int position = series[e / Batch.LANES];
          found.computeIfAbsent(
              e % Batch.LANES,
              lane -> new Fault(Fault.Kind.UNDEFINED, observables.notANumber(position)));
        }
      }
      return found;
    }

    PathOutcome outcome(int lane, Start end, int legs) {
      MeanSquares residual =
          policy.pathResidual(
              lane, k -> new MeanSquares(squareSums[k], squareSums[Batch.LANES + k]).over(count));
      return faults.containsKey(lane) || tolerance.allows(residual)
          ? new PathOutcome(end, faults.get(lane), faultyLegs[lane], residual, count)
          : new PathOutcome(end, Fault.LARGE_RESIDUAL, legs - 1, residual, count);
    }
  }
}
