package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.Collections;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.special.Gamma;
import org.deepsam.common.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Sampling error of an estimate, from the moments' Jacobian there. Parameters are in widths of the
 * bounds.
 */
final class Inference {
  private final RealMatrix jacobian;
  private final TargetErrors errors;

  /**
   * Λ = (GᵀWG)⁻¹GᵀW: how the estimate moves with the targets (Andrews, Gentzkow and Shapiro, 2017).
   */
  private final RealMatrix sensitivity;

  /**
   * @param movable an orthonormal basis, by column, of the directions in which the estimate is free
   *     to move and the moments can see it; null if there are none
   */
  Inference(
      Objective objective, RealMatrix jacobian, @Nullable RealMatrix movable, TargetErrors errors) {
    this.jacobian = jacobian;
    this.errors = errors;
    RealMatrix root = MatrixUtils.createRealMatrix(objective.root());
    sensitivity =
        movable == null
            ? MatrixUtils.createRealMatrix(
                jacobian.getColumnDimension(), jacobian.getRowDimension())
            : movable
                .multiply(pseudoInverse(root.multiply(jacobian).multiply(movable)))
                .multiply(root);
  }

  /** The directions that change no parameter on a bound, and that the moments respond to. */
  static @Nullable RealMatrix movable(
      RealMatrix scaledJacobian, boolean[] onBound, double weakBelow) {
    RealMatrix free =
        scaledJacobian.multiply(
            MatrixUtils.createRealDiagonalMatrix(
                Vectors.tabulate(onBound.length, p -> onBound[p] ? 0 : 1)));
    SingularValueDecomposition svd = new SingularValueDecomposition(free);
    int rank =
        (int) Arrays.stream(svd.getSingularValues()).filter(value -> value > weakBelow).count();
    return rank == 0 ? null : svd.getV().getSubMatrix(0, onBound.length - 1, 0, rank - 1);
  }

  private static RealMatrix pseudoInverse(RealMatrix matrix) {
    return new SingularValueDecomposition(matrix).getSolver().getInverse();
  }

  double[] sensitivity(int parameter) {
    return sensitivity.getRow(parameter);
  }

  RealMatrix sensitivity() {
    return sensitivity;
  }

  /**
   * The efficiently weighted misfit that no change of the parameters removes. Under optimal weights
   * it is Hansen's J, and under any others it has the same χ² law. Of two covariances, the one that
   * gives the smaller statistic counts.
   */
  Estimate.JTest jTest(double[] moments, boolean regular) {
    int freedom = jacobian.getRowDimension() - jacobian.getColumnDimension();
    if (errors.covariances().isEmpty()) {
      return Estimate.JTest.absent("the covariance of the targets is not known");
    } else if (freedom <= 0) {
      return Estimate.JTest.absent("there are no more moments than parameters");
    } else if (!regular) {
      return Estimate.JTest.absent("a parameter is on a bound or unidentified");
    }
    RealMatrix restrictions = restrictions(freedom);
    double[] misfit = restrictions.operate(Vectors.minus(moments, errors.targets().values()));
    return errors.forTests(restrictions).stream()
        .flatMap(
            covariance ->
                CovarianceMatrix.ifRegular(covariance, Collections.nCopies(freedom, "restriction"))
                    .stream())
        .map(covariance -> covariance.inverseRoot().operate(misfit))
        .map(white -> Vectors.dot(white, white))
        .min(Double::compare)
        .map(
            statistic ->
                new Estimate.JTest(
                    statistic,
                    freedom,
                    Gamma.regularizedGammaQ(freedom / 2.0, statistic / 2),
                    null))
        .orElse(Estimate.JTest.absent("the simulated covariance of the targets is singular"));
  }

  /** By row, the sums of moments that no parameter moves. */
  private RealMatrix restrictions(int freedom) {
    int count = jacobian.getRowDimension();
    RealMatrix scale =
        MatrixUtils.createRealDiagonalMatrix(
            Vectors.tabulate(
                count,
                m ->
                    1
                        / Math.max(
                            errors.ofTarget(m),
                            1e-9 * jacobian.getRowVector(m).getNorm() + 1e-100)));
    return new QRDecomposition(scale.multiply(jacobian))
        .getQT()
        .getSubMatrix(count - freedom, count - 1, 0, count - 1)
        .multiply(scale);
  }
}
