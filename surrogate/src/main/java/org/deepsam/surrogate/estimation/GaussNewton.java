package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.Vectors;

/** Bounded Gauss-Newton steps. Each tries a ladder of dampings in one batch, and takes the best. */
public final class GaussNewton {
  /** A point of the unit cube, with its moments and objective. */
  public record Fit(double[] point, double[] moments, double objective, boolean converged) {}

  private static final double[] DAMPINGS = {
    1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 10, 1e3
  };
  private static final int MAX_STEPS = 60;
  private static final double LEAST_GAIN = 1e-7;

  private GaussNewton() {}

  static Fit minimise(MomentFunction function, Objective objective, double[] start) {
    return minimise(
        function,
        objective.targets().values(),
        MatrixUtils.createRealMatrix(objective.root()),
        start);
  }

  /** Minimises |root·(function − targets)|². */
  public static Fit minimise(
      MomentFunction function, double[] targets, RealMatrix root, double[] start) {
    UnaryOperator<double[]> residuals = values -> root.operate(Vectors.minus(values, targets));
    double[][] rows = root.getData();
    ToDoubleFunction<double[]> objective = values -> Objective.value(rows, targets, values);
    double[] point = start;
    double[] moments = function.at(start);
    for (int step = 0; step < MAX_STEPS; step++) {
      double value = objective.applyAsDouble(moments);
      RealMatrix jacobian = root.multiply(function.jacobian(point));
      RealMatrix normal = jacobian.transpose().multiply(jacobian);
      if (!Double.isFinite(value + normal.getTrace())) {
        return new Fit(point, moments, value, false);
      }
      double[] gradient = jacobian.preMultiply(residuals.apply(moments));
      List<double[]> trials = new ArrayList<>();
      for (double damping : DAMPINGS) {
        RealMatrix ridge =
            MatrixUtils.createRealIdentityMatrix(point.length)
                .scalarMultiply(damping * normal.getTrace());
        trials.add(BoundedQuadratic.minimise(normal.add(ridge).getData(), gradient, point));
      }
      double[] foreseen = jacobian.operate(Vectors.minus(trials.get(0), point));
      Vectors.addScaled(foreseen, 1, residuals.apply(moments));
      if (Math.abs(value - Vectors.dot(foreseen, foreseen)) < function.leastGain() * value) {
        return new Fit(point, moments, value, true);
      }
      List<double[]> results = function.at(trials);
      int best =
          IntStream.range(0, trials.size())
              .boxed()
              .min(Comparator.comparingDouble(t -> objective.applyAsDouble(results.get(t))))
              .orElseThrow();
      if (!(objective.applyAsDouble(results.get(best)) < (1 - LEAST_GAIN) * value)) {
        return new Fit(point, moments, value, true);
      }
      point = trials.get(best);
      moments = results.get(best);
    }
    return new Fit(point, moments, objective.applyAsDouble(moments), false);
  }
}
