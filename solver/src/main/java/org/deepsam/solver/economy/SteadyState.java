package org.deepsam.solver.economy;

import org.deepsam.solver.Vectors;

/** Where the economy rests if one aggregate state lasts for ever. */
public record SteadyState(
    double[] values, double[] distribution, double[] parameters, double[] observables) {
  public double[] packed() {
    return Vectors.concat(values, distribution, parameters, observables);
  }

  public double[] unknowns() {
    return Vectors.concat(values, distribution);
  }
}
