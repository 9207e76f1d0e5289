package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/**
 * The values of a parameter that a χ² test does not reject when the others are chosen afresh. The
 * test is on the combinations of moments that the estimate matches, so it suits any weights, and a
 * linear model gets the usual interval.
 */
final class ProfileInterval {
  private static final int BISECTIONS = 12;

  /**
   * The usual interval stands if the test puts each of its ends this near 1.96 standard errors
   * away.
   */
  private static final double QUADRATIC_WITHIN = 0.25;

  private final MomentFunction model;
  private final TargetErrors errors;
  private final RealMatrix sensitivity;
  private final RealMatrix covariance;
  private final RealMatrix root;
  private final double[] estimate;
  private final GaussNewton.Fit least;

  /** The sensitivity is the one that the estimate would have without bounds. */
  ProfileInterval(
      MomentFunction model, TargetErrors errors, RealMatrix sensitivity, double[] estimate) {
    this.model = model;
    this.errors = errors;
    this.sensitivity = sensitivity;
    this.estimate = estimate;
    covariance = sensitivity.multiply(errors.shape()).multiply(sensitivity.transpose());
    SingularValueDecomposition svd = new SingularValueDecomposition(covariance);
    double floor = 1e-12 * svd.getNorm();
    root =
        MatrixUtils.createRealDiagonalMatrix(
                Arrays.stream(svd.getSingularValues())
                    .map(value -> value > floor ? 1 / Math.sqrt(value) : 0)
                    .toArray())
            .multiply(svd.getUT())
            .multiply(sensitivity);
    least = GaussNewton.minimise(model, errors.targets().values(), root, estimate);
  }

  /** In the unit cube. Empty if the usual interval, with the given standard error, will do. */
  Optional<double[]> unlessQuadratic(int parameter, double se) {
    double own = errors.largerOfSum(sensitivity.getRow(parameter));
    if (!(own > 0)) {
      return Optional.empty();
    }
    DoubleUnaryOperator deviate =
        value ->
            Math.sqrt(
                    Math.max(0, statistic(parameter, value) - least.objective())
                        * covariance.getEntry(parameter, parameter))
                / own;
    double centre = estimate[parameter];
    double reach = Estimator.NORMAL_95 * se;
    if (DoubleStream.of(centre - reach, centre + reach)
        .allMatch(
            end ->
                end > 0
                    && end < 1
                    && Math.abs(deviate.applyAsDouble(end) / Estimator.NORMAL_95 - 1)
                        < QUADRATIC_WITHIN)) {
      return Optional.empty();
    }
    // Against a bound, poor weights can leave the estimate itself among the rejected values.
    double from =
        deviate.applyAsDouble(centre) <= Estimator.NORMAL_95 ? centre : least.point()[parameter];
    return Optional.of(
        new double[] {
          Math.min(centre, end(deviate, from, -own)), Math.max(centre, end(deviate, from, own))
        });
  }

  /** Steps outward until the test rejects, or a bound is reached. */
  private static double end(DoubleUnaryOperator deviate, double centre, double step) {
    double inside = centre;
    double outside = centre;
    for (double move = step; outside == inside; move *= 2) {
      outside = Math.min(1, Math.max(0, centre + move));
      if (deviate.applyAsDouble(outside) <= Estimator.NORMAL_95) {
        if (outside == (step < 0 ? 0 : 1)) {
          return outside;
        }
        inside = outside;
      } else if (outside == inside) {
        return outside;
      }
    }
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = (inside + outside) / 2;
      if (deviate.applyAsDouble(middle) <= Estimator.NORMAL_95) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return (inside + outside) / 2;
  }

  private double statistic(int parameter, double value) {
    MomentFunction held =
        MomentFunction.pointwise(
            point -> {
              double[] moved = point.clone();
              moved[parameter] = value;
              return model.at(moved);
            });
    return estimate.length == 1
        ? Objective.value(root.getData(), errors.targets().values(), held.at(estimate))
        : GaussNewton.minimise(held, errors.targets().values(), root, estimate).objective();
  }
}
