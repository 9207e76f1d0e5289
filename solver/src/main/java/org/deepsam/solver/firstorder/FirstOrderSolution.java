package org.deepsam.solver.firstorder;

import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.Precision;

/**
 * The model linearised around a steady state at the mean aggregate state. Subscripts are Jacobians
 * there, and prices count as values. E is one on the rows of values and zero on those of prices.
 */
public interface FirstOrderSolution {
  /** Refuses a model that has no stable solution there, or more than one. */
  static FirstOrderSolution at(Economy economy, SteadyState steady) {
    return DenseFirstOrder.at(economy, steady);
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

  LinearMap flowByCells();

  TimeScales times();

  /** How fast the slowest departure would decay if the values did not respond to it. */
  double slowestRateAtFixedValues();

  /** The size of the terms that each observable is made from. */
  double[] grossObservables();

  Precision precision();
}
