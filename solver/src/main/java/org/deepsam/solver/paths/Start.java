package org.deepsam.solver.paths;

import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.SteadyState;

/**
 * Where one lane's path begins.
 *
 * @param steady the steady state at the lane's parameters
 * @param departure the distribution less that steady state's
 */
public record Start(SteadyState steady, double[] departure) {
  public static Start at(SteadyState steady) {
    return new Start(steady, new double[steady.distribution().length]);
  }

  public static Start at(SteadyState steady, double[] distribution) {
    return new Start(steady, Vectors.minus(distribution, steady.distribution()));
  }
}
