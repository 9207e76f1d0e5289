package org.deepsam.solver.firstorder;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.Parallel;
import org.deepsam.common.Pool;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.steady.Broyden;
import org.deepsam.solver.steady.Diagnosis;
import org.deepsam.solver.steady.Newton;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyEquations;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;
import org.jspecify.annotations.Nullable;

/**
 * Steady states at the mean aggregate state, completed with the first-order solution's values in
 * every state. These need no steady state for any single state, and are exact where the values do
 * not depend on the distribution. Every search starts from those at one reference point.
 */
public final class ValuesByState implements SteadyStateSolver {
  /** The reference point's values less its steady ones, and its inverse Jacobian. */
  private record SharedStart(double[] offsets, UnaryOperator<double[]> inverse) {}

  private static final String NOT_FOUND = "no values by state found";
  private static final int SEARCHES_AT_ONCE = 128;
  private static final int STEPS_A_STRIDE = 40;
  private static final int STRIDES_AT_REFERENCE = 30;
  private static final int STRIDES_ELSEWHERE = 6;

  private final Economy economy;
  private final SteadyStateSolver steadyStates;
  private final double[] slope;
  private final SharedStart sharedStart;
  private final @Nullable ShockSlopes shockSlopes;
  private final Map<Integer, SteadyStateSolver> lastingStates = new TreeMap<>();
  private final Pool<StateEquations> compiled;

  /** The slope is {@link Dense#asLayer} of D at the reference point. */
  public ValuesByState(
      Economy economy, SteadyStateSolver steadyStates, SteadyState plainReference, double[] slope) {
    SteadyState reference =
        economy.methods().localSlopes() ? plainReference.withSlope(slope) : plainReference;
    this.economy = economy;
    this.steadyStates = steadyStates;
    this.slope = slope;
    shockSlopes =
        !economy.methods().localSlopes() && SteadyStateInput.cellsWithOwnSlopes(economy) > 0
            ? new ShockSlopes(economy, reference, slope)
            : null;
    int count = economy.stateCount();
    IntStream.range(0, count)
        .filter(z -> count > 1 && economy.process().generator().get(z, z) == 0)
        .forEach(z -> lastingStates.put(z, SteadyStates.inState(economy, z)));
    compiled = new Pool<>(() -> new StateEquations(economy, slope));
    StateEquations equations = new StateEquations(economy, slope);
    Newton.Problem problem = equations.problem(reference, 1);
    double[] root =
        byNewton(equations, reference, STRIDES_AT_REFERENCE)
            .orThrow(() -> economy.bounds().locate(reference.parameters()))
            .valuesByState();
    UnaryOperator<double[]> newtonStep = problem.linearise(root).apply(Double.POSITIVE_INFINITY);
    sharedStart =
        new SharedStart(
            Vectors.minus(root, repeated(reference)),
            f -> {
              double[] step = newtonStep.apply(f);
              Vectors.scale(step, -1);
              return step;
            });
    compiled.add(equations);
  }

  private double[] repeated(SteadyState steady) {
    return Vectors.concat(
        Collections.nCopies(economy.stateCount(), steady.values()).toArray(double[][]::new));
  }

  @Override
  public SteadyState require(double[] parameters) {
    Supplier<String> place = () -> economy.bounds().locate(parameters);
    SteadyState steady =
        withOwnSlopes(List.of(Outcome.found(steadyStates.require(parameters))))
            .get(0)
            .orThrow(place);
    return complete(List.of(steady), 1e-11, 1).get(0).orThrow(place);
  }

  private List<Outcome> withOwnSlopes(List<Outcome> outcomes) {
    if (shockSlopes != null) {
      Iterator<double[]> own =
          shockSlopes
              .at(outcomes.stream().filter(Outcome::isFound).map(Outcome::get).toList())
              .iterator();
      return outcomes.stream()
          .map(
              outcome ->
                  outcome.isFound() ? Outcome.found(outcome.get().withSlope(own.next())) : outcome)
          .toList();
    }
    if (!economy.methods().localSlopes()) {
      return outcomes;
    }
    SteadyEquations equations = new SteadyEquations(economy, economy.stationary().shares());
    Function<SteadyState, Outcome> linearised =
        steady ->
            new DenseJacobian(economy, equations.jacobian(steady.unknowns(), steady.parameters()))
                .slope()
                .map(own -> Outcome.found(steady.withSlope(own.asLayer())))
                .orElse(
                    Outcome.failed(
                        "no unique stable solution",
                        () ->
                            "The Blanchard-Kahn condition fails there; narrow the bounds under"
                                + " free."));
    return outcomes.stream()
        .map(outcome -> outcome.isFound() ? linearised.apply(outcome.get()) : outcome)
        .toList();
  }

  @Override
  public List<Outcome> solve(List<double[]> points, double tolerance, int patience) {
    List<Outcome> plain = withOwnSlopes(steadyStates.solve(points, tolerance, patience));
    List<SteadyState> found = plain.stream().filter(Outcome::isFound).map(Outcome::get).toList();
    Deque<Outcome> completed = new ArrayDeque<>(complete(found, tolerance, patience));
    return plain.stream().map(outcome -> outcome.isFound() ? completed.remove() : outcome).toList();
  }

  private List<Outcome> complete(List<SteadyState> found, double tolerance, int patience) {
    List<Outcome> outcomes = new ArrayList<>();
    Parallel.map(
            ListUtils.partition(found, SEARCHES_AT_ONCE),
            block -> compiled.use(equations -> bySecants(equations, block, tolerance)))
        .forEach(outcomes::addAll);
    Outcome.retry(
        outcomes,
        patience,
        p -> compiled.use(equations -> byNewton(equations, found.get(p), STRIDES_ELSEWHERE)));
    lastingStates.forEach(
        (state, solver) -> passThroughSteadyStates(outcomes, state, solver, tolerance));
    return outcomes;
  }

  private List<Outcome> bySecants(
      StateEquations equations, List<SteadyState> block, double tolerance) {
    Map<Integer, Broyden> searches = new TreeMap<>();
    for (SteadyState steady : block) {
      double[] start = repeated(steady);
      Vectors.addScaled(start, 1, sharedStart.offsets);
      searches.put(searches.size(), new Broyden(start, sharedStart.inverse));
    }
    Map<Integer, double[]> roots =
        Broyden.solveTogether(
            (engine, positions, points) ->
                equations.residuals(engine, positions.stream().map(block::get).toList(), points, 1),
            StateEquations::inUnits,
            searches,
            tolerance,
            economy.methods());
    return IntStream.range(0, block.size())
        .mapToObj(
            p ->
                roots.containsKey(p)
                    ? Outcome.found(block.get(p).withValuesByState(roots.get(p)))
                    : Outcome.failed(NOT_FOUND))
        .toList();
  }

  /**
   * In a state that is never left, the level is chosen to be exact at that state's own steady
   * state. Training could hardly mend an error there, because it shows in the residual nowhere
   * else.
   */
  private void passThroughSteadyStates(
      List<Outcome> outcomes, int state, SteadyStateSolver solver, double tolerance) {
    int[] found =
        IntStream.range(0, outcomes.size()).filter(k -> outcomes.get(k).isFound()).toArray();
    List<Outcome> own =
        solver.solve(
            Arrays.stream(found).mapToObj(k -> outcomes.get(k).get().parameters()).toList(),
            tolerance);
    int n = economy.valueCount();
    for (int k = 0; k < found.length; k++) {
      if (own.get(k).isFound()) {
        SteadyState mean = outcomes.get(found[k]).get();
        double[] departure = Vectors.minus(own.get(k).get().distribution(), mean.distribution());
        Dense byCell =
            Dense.of(departure.length, n, economy.methods().localSlopes() ? mean.slope() : slope);
        double[] level = Vectors.minus(own.get(k).get().values(), byCell.transposeTimes(departure));
        double[] byState = mean.valuesByState().clone();
        System.arraycopy(level, 0, byState, state * n, n);
        outcomes.set(found[k], Outcome.found(mean.withValuesByState(byState)));
      }
    }
  }

  /** Grows the shocks from nothing in strides, each as long as converges. */
  private Outcome byNewton(StateEquations equations, SteadyState steady, int strides) {
    double[] values = repeated(steady);
    double reached = 0;
    double stride = 1;
    for (int tried = 1; ; tried++) {
      double share = Math.min(1, reached + stride);
      Newton.Attempt attempt =
          Newton.solve(equations.problem(steady, share), values, 1, STEPS_A_STRIDE);
      if (attempt.converged() && share == 1) {
        return Outcome.found(steady.withValuesByState(attempt.point()));
      } else if (attempt.converged()) {
        values = attempt.point();
        reached = share;
      } else if (tried < strides) {
        stride = (share - reached) / 2;
      } else {
        return Outcome.failed(NOT_FOUND, () -> diagnose(steady, attempt));
      }
    }
  }

  private String diagnose(SteadyState steady, Newton.Attempt attempt) {
    int n = economy.valueCount();
    Function<double[], IntFunction<double[]>> inState =
        all -> z -> Arrays.copyOfRange(all, z * n, (z + 1) * n);
    IntFunction<double[]> residual = inState.apply(attempt.residual());
    int worst =
        IntStream.range(0, economy.stateCount())
            .boxed()
            .max(Comparator.comparingDouble(z -> Vectors.maxAbs(residual.apply(z))))
            .orElseThrow();
    return "The steady state at the mean aggregate state exists, but the shocks may be too large"
        + " for the state "
        + economy.stateNames().get(worst)
        + ". "
        + Diagnosis.of(
            economy,
            Vectors.oneHot(economy.stateCount(), worst),
            steady.parameters(),
            Vectors.concat(inState.apply(attempt.point()).apply(worst), steady.distribution()),
            residual.apply(worst),
            attempt.steps());
  }
}
