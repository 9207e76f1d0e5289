package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.collections4.map.LRUMap;
import org.deepsam.common.Parallel;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/**
 * Steady states of a large model, completed with the values in each aggregate state and their
 * slopes in the Brownian shocks. Both come from each point's own linear solution.
 */
public final class LinearLevels implements SteadyStateSolver {
  private final SteadyStates plain;
  private final Economy economy;
  private final LinearSolutions solutions;

  /** The certificate and the region come back to the same points. */
  private final Map<List<Double>, Outcome> known = Collections.synchronizedMap(new LRUMap<>(128));

  public LinearLevels(SteadyStates plain) {
    this.plain = plain;
    economy = plain.economy();
    solutions = LinearSolutions.unchecked(plain);
  }

  @Override
  public SteadyState require(double[] parameters) {
    return complete(plain.require(parameters)).orThrow(() -> economy.bounds().locate(parameters));
  }

  @Override
  public List<Outcome> solve(List<double[]> points, double tolerance, int patience) {
    return Parallel.map(
        plain.solve(points, tolerance, patience),
        outcome -> outcome.isFound() ? remembered(outcome.get()) : outcome);
  }

  private Outcome remembered(SteadyState steady) {
    List<Double> key =
        Arrays.stream(steady.unknowns()).limit(8).boxed().collect(Collectors.toList());
    Arrays.stream(steady.parameters()).forEach(key::add);
    Outcome outcome = Objects.requireNonNullElseGet(known.get(key), () -> complete(steady));
    known.put(key, outcome);
    return outcome;
  }

  private Outcome complete(SteadyState steady) {
    int states = economy.stateCount();
    int shocks = SteadyStateInput.cellsWithOwnSlopes(economy);
    if (states == 1 && shocks == 0) {
      return Outcome.found(steady.withValuesByState(steady.values()));
    }
    LinearSolution linear;
    try {
      linear = solutions.atDraw(steady);
    } catch (UntrustedResultException e) {
      return Outcome.failed("no unique stable solution", () -> Text.rootMessage(e));
    }
    int end = economy.unknowns().size();
    double[] shares = economy.stationary().shares();
    // A column for a move to each aggregate state, and then one for each shock.
    Dense moves =
        Dense.tabulate(
            linear.state().columns(),
            states + shocks,
            (e, k) ->
                k >= states
                    ? (e == end - shocks + k - states ? 1 : 0)
                    : e < end ? 0 : (e - end == k ? 1 : 0) - shares[e - end]);
    int n = economy.valueCount();
    Dense changes =
        linear
            .unknowns()
            .times(linear.state().times(moves))
            .block(0, n, 0, moves.columns())
            .transpose();
    return Outcome.found(
        steady
            .withValuesByState(
                Vectors.tabulate(states * n, e -> steady.values()[e % n] + changes.entries()[e]))
            .withSlope(
                Arrays.copyOfRange(changes.entries(), states * n, changes.entries().length)));
  }
}
