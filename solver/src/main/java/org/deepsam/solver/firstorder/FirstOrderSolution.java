package org.deepsam.solver.firstorder;

import java.util.Optional;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.algebra.LowRank;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.sparse.BorderedSystem;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.steady.SteadyEquations;
import org.deepsam.solver.steady.SteadyStates;

/**
 * The model linearised around a steady state at the mean aggregate state. Subscripts are Jacobians
 * there, and prices count as values. E is one on the rows of values and zero on those of prices.
 */
public interface FirstOrderSolution {
  /** Refuses a model that has no stable solution there, or more than one. */
  static FirstOrderSolution at(Economy economy, SteadyState steady) {
    return isSummarised(economy)
        ? LinearSolutions.unchecked(SteadyStates.atMeanState(economy)).firstOrder(steady)
        : whole(economy, steady);
  }

  /** With dense matrices, whatever the size. */
  static FirstOrderSolution whole(Economy economy, SteadyState steady) {
    return DenseFirstOrder.at(economy, steady);
  }

  /**
   * Whether the global solution knows the cells by a summary, at a cost in proportion to their
   * number.
   */
  static boolean isSummarised(Economy economy) {
    return economy.methods().summarised() && BorderedSystem.narrow(economy).isPresent();
  }

  /**
   * The states s in which a departure is known. They are the cells themselves unless the model is
   * large.
   *
   * @param keep from the cells to s, whose last entries are the Brownian shocks
   * @param lift from s to cells that have that summary
   * @param motion T, by which s decays
   */
  record States(LinearMap keep, LinearMap lift, Dense motion) {}

  States states();

  /** Whether those states are a summary. */
  default boolean hasSummary() {
    return slope() instanceof LowRank;
  }

  SteadyState steady();

  /** D = ∂v/∂g, the stable root of flow_g + flow_v·D + E·D·(drift_g + drift_v·D) = 0. */
  LinearMap slope();

  /**
   * (rate·E − L)⁻¹, with L = flow_v + E·D·drift_v: the change in the values that absorbs a residual
   * which fades at that rate.
   */
  LinearMap absorbing(double rate);

  /** (I − years·A)⁻¹, with A = drift_g + drift_v·D: about what is left of a departure by then. */
  LinearMap decay(double years);

  LinearMap flowByValues();

  LinearMap driftByValues();

  /**
   * From a change in the values to the relative change in each cell that it soon causes, if no cell
   * were empty. Empty unless the model is large.
   */
  default Optional<LinearMap> reshuffling() {
    return Optional.empty();
  }

  /** Σ |∂flow/∂v|·|v|: the size of the terms that each flow is made from. */
  double[] grossFlow();

  /** ∂y/∂x, with a row for each entry y of the observables. */
  Dense observableSlopes();

  LinearMap flowByCells();

  TimeScales times();

  /** How fast the slowest departure would decay if the values did not respond to it. */
  default double slowestRateAtFixedValues() {
    States states = states();
    return TimeScales.slowest(
        Factors.eigenvalues(
            states.motion.plus(
                -1,
                states.keep.times(driftByValues().times(slope().times(states.lift.toDense()))))));
  }

  /** The size of the terms that each observable is made from. */
  default double[] grossObservables() {
    return SteadyEquations.gross(observableSlopes(), steady());
  }

  Precision precision();
}
