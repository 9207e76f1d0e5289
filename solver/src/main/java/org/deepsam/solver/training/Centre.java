package org.deepsam.solver.training;

import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.SteadyState;

/**
 * A distribution that training samples are drawn at or around.
 *
 * @param steady the steady state at its parameters
 * @param state an aggregate state in which it is known to be feasible, or {@link #ANY_STATE}
 */
record Centre(SteadyState steady, double[] distribution, int state) {
  static final int ANY_STATE = -1;

  double[] departure() {
    return Vectors.minus(distribution, steady.distribution());
  }

  Centre at(double[] other) {
    return new Centre(steady, other, state);
  }
}
