package org.deepsam.solver.firstorder;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyEquations;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/**
 * Looks for another steady state of a small model, such as the deflationary one at a lower bound on
 * interest rates.
 */
public final class SecondSteadyState {
  private static final int MOST_UNKNOWNS = 16;

  /** Of an unknown's size, or absolute if it is near zero. */
  private static final double[] MOVES = {-0.05, 0.05, -0.5, 0.5};

  private SecondSteadyState() {}

  /** Sentences that say where it is, and why the solver's own is kept. Empty if none is found. */
  public static Optional<String> describe(SteadyStates atMeanState, double[] parameters) {
    Economy economy = atMeanState.economy();
    if (economy.unknowns().size() > MOST_UNKNOWNS) {
      return Optional.empty();
    }
    Outcome found = atMeanState.solveMost(List.of(parameters), SteadyStateSolver.TOLERANCE).get(0);
    if (!found.isFound()) {
      return Optional.empty();
    }
    SteadyState kept = found.get();
    double[] x = kept.unknowns();
    SteadyEquations equations = new SteadyEquations(economy, economy.stationary().shares());
    return IntStream.range(0, economy.valueCount() * MOVES.length)
        .mapToObj(
            k -> {
              double[] start = x.clone();
              int e = k / MOVES.length;
              start[e] += MOVES[k % MOVES.length] * Math.max(1, Math.abs(x[e]));
              return equations.near(start, kept.parameters());
            })
        .filter(Outcome::isFound)
        .map(Outcome::get)
        .filter(
            other -> Vectors.maxAbs(Vectors.minus(other.unknowns(), x)) > 1e-5 * Vectors.unit(x))
        .findFirst()
        .map(other -> sentences(economy, kept, other));
  }

  private static String sentences(Economy economy, SteadyState kept, SteadyState other) {
    List<String> names = economy.observables().entries();
    Function<SteadyState, String> where =
        steady ->
            IntStream.range(0, Math.min(3, names.size()))
                .mapToObj(
                    e ->
                        names.get(e)
                            + " = "
                            + Text.rounded(
                                Math.abs(steady.observables()[e]) < 1e-10
                                    ? 0
                                    : steady.observables()[e],
                                3))
                .collect(Collectors.joining(", "));
    boolean keptIsRegular = hasOneStablePath(economy, kept);
    boolean otherIsRegular = hasOneStablePath(economy, other);
    return "The model has a second steady state, with "
        + where.apply(other)
        + ". The one with "
        + where.apply(kept)
        + " is kept, because the search from the guesses leads to it"
        + (keptIsRegular && !otherIsRegular
            ? " and it alone has a unique stable path around it."
            : (otherIsRegular && !keptIsRegular
                    ? ", but only the other has a unique stable path around it"
                    : "")
                + ". To use the other, move the guesses toward it.");
  }

  private static boolean hasOneStablePath(Economy economy, SteadyState steady) {
    return new DenseJacobian(
            economy,
            new SteadyEquations(economy, economy.stationary().shares())
                .jacobian(steady.unknowns(), steady.parameters()))
        .slope()
        .isPresent();
  }
}
