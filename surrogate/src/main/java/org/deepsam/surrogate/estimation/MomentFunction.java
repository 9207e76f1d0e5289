package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.Vectors;

/**
 * Moments at many points of the unit cube at once, since a block costs a simulator no more than
 * one.
 */
@FunctionalInterface
public interface MomentFunction {
  /** Wide enough to rise above single-precision noise, and second-order accurate. */
  double DIFFERENCE_STEP = 4e-3;

  /** A point that fails gives NaN. */
  List<double[]> at(List<double[]> points);

  /** A step that promises less than this share of the objective is not worth trying. */
  default double leastGain() {
    return 0;
  }

  static MomentFunction pointwise(UnaryOperator<double[]> function) {
    return points -> points.stream().map(function).toList();
  }

  default double[] at(double[] point) {
    return at(Collections.singletonList(point)).get(0);
  }

  /** For each parameter, three points that all lie in the cube. */
  static List<double[]> stencil(double[] point) {
    List<double[]> stencil = new ArrayList<>();
    for (int p = 0; p < point.length; p++) {
      for (int side = -1; side <= 1; side++) {
        double[] moved = point.clone();
        moved[p] = middle(point[p]) + side * DIFFERENCE_STEP;
        stencil.add(moved);
      }
    }
    return stencil;
  }

  private static double middle(double x) {
    return Math.min(1 - DIFFERENCE_STEP, Math.max(DIFFERENCE_STEP, x));
  }

  /** Moments by parameters, from a parabola through the {@link #stencil}. */
  default RealMatrix jacobian(double[] point) {
    List<double[]> values = at(stencil(point));
    RealMatrix jacobian = MatrixUtils.createRealMatrix(values.get(0).length, point.length);
    for (int p = 0; p < point.length; p++) {
      double offset = (point[p] - middle(point[p])) / DIFFERENCE_STEP;
      double[] below = values.get(3 * p);
      double[] middle = values.get(3 * p + 1);
      double[] above = values.get(3 * p + 2);
      jacobian.setColumn(
          p,
          Vectors.tabulate(
              middle.length,
              m ->
                  ((above[m] - below[m]) / 2 + offset * (above[m] - 2 * middle[m] + below[m]))
                      / DIFFERENCE_STEP));
    }
    return jacobian;
  }
}
