package org.deepsam.surrogate.estimation;

import java.util.Collections;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * A short sample often makes a shock look faster than it is, and under a fast shock every moment
 * looks precise. So where a speed is estimated, the moments' covariance is also simulated with the
 * shocks as slow as the data allow.
 */
final class SlowShocks {
  private SlowShocks() {}

  /** Empty if no speed is free, or if the samples there fail. */
  static Optional<RealMatrix> covariance(
      ParameterBounds bounds, Estimator.Source source, SampleFinish finish, double[] estimate) {
    int[] speeds = IntStream.range(0, bounds.size()).filter(p -> source.slowing(p) != 0).toArray();
    if (speeds.length == 0) {
      return Optional.empty();
    }
    SampleFinish.Samples samples = finish.at(estimate);
    RealMatrix root =
        CovarianceMatrix.ifRegular(
                samples.covariance(), Collections.nCopies(samples.mean().length, ""))
            .map(CovarianceMatrix::inverseRoot)
            .orElseGet(
                () ->
                    MatrixUtils.createRealDiagonalMatrix(
                        Vectors.tabulate(
                            samples.mean().length,
                            m ->
                                1
                                    / Math.sqrt(
                                        samples.covariance().getEntry(m, m) + Double.MIN_NORMAL))));
    MomentFunction nearby = finish.around(estimate);
    RealMatrix slopes = root.multiply(nearby.jacobian(estimate));
    // The bounds alone say that a parameter lies within a width.
    RealMatrix spread =
        new SingularValueDecomposition(
                slopes
                    .transpose()
                    .multiply(slopes)
                    .add(MatrixUtils.createRealIdentityMatrix(bounds.size())))
            .getSolver()
            .getInverse();
    double[] slow = estimate.clone();
    for (int p : speeds) {
      slow[p] =
          Math.max(
              0,
              Math.min(
                  1,
                  estimate[p]
                      + source.slowing(p)
                          * Estimator.NORMAL_95
                          * Math.sqrt(spread.getEntry(p, p))));
    }
    UnaryOperator<double[]> held =
        point ->
            Vectors.tabulate(
                point.length, p -> ArrayUtils.contains(speeds, p) ? slow[p] : point[p]);
    double[] refitted =
        GaussNewton.minimise(
                MomentFunction.pointwise(point -> nearby.at(held.apply(point))),
                samples.mean(),
                root,
                slow)
            .point();
    try {
      return Optional.of(finish.at(held.apply(refitted)).covariance());
    } catch (UntrustedResultException e) {
      return Optional.empty();
    }
  }
}
