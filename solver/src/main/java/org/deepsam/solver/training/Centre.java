package org.deepsam.solver.training;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.SteadyState;

/**
 * A distribution that training samples are drawn at or around.
 *
 * @param steady the steady state at its parameters
 * @param state an aggregate state in which it is known to be feasible
 */
record Centre(SteadyState steady, double[] distribution, int state) {
  /**
   * The steady states, the departures and the one-hot states, as the master equation takes them.
   */
  static List<List<double[]>> asInputs(List<Centre> centres, int states) {
    Map<SteadyState, double[]> packed = new HashMap<>();
    return List.of(
        centres.stream()
            .map(centre -> packed.computeIfAbsent(centre.steady, SteadyState::packed))
            .toList(),
        centres.stream().map(Centre::departure).toList(),
        centres.stream().map(centre -> Vectors.oneHot(states, centre.state)).toList());
  }

  double[] departure() {
    return Vectors.minus(distribution, steady.distribution());
  }

  Centre at(double[] other) {
    return new Centre(steady, other, state);
  }
}
