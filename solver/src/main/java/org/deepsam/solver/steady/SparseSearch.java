package org.deepsam.solver.steady;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.sparse.BorderedSystem;
import org.deepsam.solver.sparse.NestedNewton;
import org.deepsam.solver.sparse.Totals;

/**
 * The search for a steady state of a large model that has a {@link BorderedSystem}. Safe for many
 * threads.
 */
record SparseSearch(Economy economy, double[] stateWeights, BorderedSystem system) {
  /**
   * The drift may be nonlinear in a way that the search does not see, so its residual is checked
   * too.
   */
  private static final double TOLERANCE = 1e-6;

  static Optional<SparseSearch> of(Economy economy, double[] stateWeights) {
    return BorderedSystem.inState(economy, stateWeights)
        .map(system -> new SparseSearch(economy, stateWeights, system));
  }

  /** Empty if the search fails, and dense matrices may still find the steady state. */
  Optional<Outcome> from(
      SteadyEquations equations, double[] start, boolean rough, double[] parameters) {
    NestedNewton search =
        new NestedNewton(system, Totals.of(system, economy, stateWeights, parameters), parameters);
    NestedNewton.Ended ended = search.from(start, rough);
    boolean converged =
        ended.converged()
            && Vectors.maxAbs(equations.inUnits(ended.residual(), ended.point())) < TOLERANCE;
    int classes = Double.isFinite(Vectors.maxAbs(ended.residual())) ? search.closedClasses() : 0;
    if (classes > Math.max(1, economy.conserved().size())) {
      return Optional.of(
          Outcome.failed(
              "no unique steady state",
              () ->
                  "Agents are trapped in "
                      + classes
                      + " groups of cells that none of them leaves, as a kinked cost does on a"
                      + " coarse grid. Refine the grids, with grid.NAME."));
    }
    return converged || economy.unknowns().size() > Methods.MOST_DENSE_UNKNOWNS
        ? Optional.of(
            equations.describe(
                new Newton.Attempt(ended.point(), ended.residual(), converged, ended.steps()),
                parameters))
        : Optional.empty();
  }

  WarmStart warmStart(SteadyState steady) {
    return new WarmStart(steady.unknowns(), NestedNewton.inverseAt(system, steady, 0));
  }

  Precision.Fading fading(SteadyState steady) {
    return rate -> {
      UnaryOperator<double[]> inverse = NestedNewton.inverseAt(system, steady, rate);
      return push -> Arrays.stream(inverse.apply(push)).map(x -> -x).toArray();
    };
  }
}
