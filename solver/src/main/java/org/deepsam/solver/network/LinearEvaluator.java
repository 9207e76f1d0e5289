package org.deepsam.solver.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.graph.Node;
import org.jspecify.annotations.Nullable;

/** A linear solution at distributions of the caller's choosing. */
public final class LinearEvaluator {
  /** An entry that needs more of the cells than a large model's summary has is NaN. */
  public record Result(
      double[] values, double[] observables, double[] details, @Nullable String infeasible) {}

  private final Economy economy;
  private final LinearSolution solution;
  private final double[] levels;
  private final Dense slopes;

  public LinearEvaluator(LinearSolutions solutions, SteadyState steady) {
    economy = solutions.steadyStates().economy();
    solution = solutions.at(steady);
    levels =
        Vectors.concat(
            steady.observables(), economy.detailsAt(steady, economy.stationary().shares()));
    slopes = solutions.series(solution, IntStream.range(0, levels.length).toArray());
  }

  public Result at(int state, double[] distribution) {
    SteadyState steady = solution.steady();
    double[] weights = Vectors.oneHot(economy.stateCount(), state);
    double[] change =
        Vectors.concat(
            new double[economy.valueCount()],
            Vectors.minus(distribution, steady.distribution()),
            Vectors.minus(weights, economy.stationary().shares()));
    double[] s = solution.state().times(Arrays.copyOf(change, solution.state().columns()));
    double[] values = Arrays.copyOf(solution.unknowns().times(s), economy.valueCount());
    Vectors.addScaled(values, 1, steady.values());
    double[] series = slopes.times(s);
    Vectors.addScaled(series, 1, levels);
    Faults faults =
        new Faults(
            economy,
            economy.terms(
                Node.constant(values),
                Node.constant(distribution),
                Node.constant(weights),
                Node.constant(steady.parameters())));
    int observed = economy.observables().size();
    return new Result(
        values,
        Arrays.copyOf(series, observed),
        Arrays.copyOfRange(series, observed, series.length),
        faults.in(faults.node().values(), 0).map(Fault::cause).orElse(null));
  }
}
