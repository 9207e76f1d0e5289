package org.deepsam.surrogate.estimation;

import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Statistic;

/**
 * The surrogate, moved to agree with a simulator at one point. The gap between them changes slowly,
 * so it stands in for that simulator nearby.
 */
final class CorrectedSurrogate {
  private CorrectedSurrogate() {}

  /**
   * Agrees in level. A spread is scaled, so that it stays positive, and any other moment is
   * shifted.
   */
  static MomentFunction inLevel(
      MomentFunction surrogate, Targets targets, double[] point, double[] actual) {
    double[] predicted = surrogate.at(point);
    boolean[] scaled = new boolean[actual.length];
    for (int m = 0; m < scaled.length; m++) {
      Statistic.Kind kind = targets.moments().get(m).parts().get(0).kind();
      scaled[m] =
          (kind == Statistic.Kind.SD || kind == Statistic.Kind.VAR) && actual[m] * predicted[m] > 0;
    }
    return MomentFunction.pointwise(
        at -> {
          double[] plain = surrogate.at(at);
          return Vectors.tabulate(
              plain.length,
              m ->
                  scaled[m]
                      ? plain[m] * actual[m] / predicted[m]
                      : plain[m] + actual[m] - predicted[m]);
        });
  }

  /** Adds slopes, by moment and parameter, that vanish at the point. */
  static MomentFunction tilted(MomentFunction level, double[] point, RealMatrix extraSlopes) {
    return MomentFunction.pointwise(
        at -> {
          double[] values = extraSlopes.operate(Vectors.minus(at, point));
          Vectors.addScaled(values, 1, level.at(at));
          return values;
        });
  }
}
