package org.deepsam.solver.economy;

import org.deepsam.common.Vectors;

/**
 * Where the economy settles if one aggregate state lasts for ever.
 *
 * @param valuesByState the first-order solution's values at this distribution, for each aggregate
 *     state in turn; empty unless they were asked for
 * @param slope this point's own ∂v/∂g, with a row for each of the {@link
 *     SteadyStateInput#cellsWithOwnSlopes}
 */
public record SteadyState(
    double[] values,
    double[] distribution,
    double[] parameters,
    double[] observables,
    double[] valuesByState,
    double[] slope) {
  public SteadyState(
      double[] values, double[] distribution, double[] parameters, double[] observables) {
    this(values, distribution, parameters, observables, new double[0], new double[0]);
  }

  public SteadyState withValuesByState(double[] byState) {
    return new SteadyState(values, distribution, parameters, observables, byState, slope);
  }

  public SteadyState withSlope(double[] own) {
    return new SteadyState(values, distribution, parameters, observables, valuesByState, own);
  }

  public double[] packed() {
    return Vectors.concat(values, distribution, parameters, observables, valuesByState, slope);
  }

  public double[] unknowns() {
    return Vectors.concat(values, distribution);
  }
}
