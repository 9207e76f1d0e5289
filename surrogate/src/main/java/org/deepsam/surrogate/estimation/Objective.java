package org.deepsam.surrogate.estimation;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.SampleDesign;
import org.jspecify.annotations.Nullable;

/**
 * The weighted sum |R (model − targets)|², so that the weighting matrix is RᵀR.
 *
 * @param design of the sample behind the targets, or null to match them to the model's long run
 */
public record Objective(
    Targets targets,
    Weighting weighting,
    double[][] root,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable SampleDesign design) {
  public Objective onSamples(@Nullable SampleDesign like) {
    return new Objective(targets, weighting, root, like);
  }

  /**
   * Optimal weights that the estimator finds from simulated samples. Until then they are diagonal.
   */
  public static Objective twoStep(Targets targets, SampleDesign design, String source) {
    targets.checkedCovariance(source);
    boolean hasErrors = Arrays.stream(targets.se()).allMatch(se -> se > 0);
    double[] diagonal =
        Arrays.stream(hasErrors ? targets.se() : targets.values())
            .map(scale -> scale == 0 ? 1 : 1 / Math.abs(scale))
            .toArray();
    return fromRoot(
            targets, Weighting.OPTIMAL, MatrixUtils.createRealDiagonalMatrix(diagonal), source)
        .onSamples(design);
  }

  public Objective withRoot(double[][] other) {
    return new Objective(targets, weighting, other, design);
  }

  /** The same rule of weighting, for other values of the same moments. */
  public Objective forTargets(Targets other, String source) {
    if (weighting == Weighting.MATRIX) {
      return new Objective(other, weighting, root, design);
    }
    return weighting == Weighting.OPTIMAL && design != null
        ? twoStep(other, design, source)
        : named(weighting, other, source).onSamples(design);
  }

  /** The source, which is where the targets came from, begins any error message. */
  public static Objective named(Weighting weighting, Targets targets, String source) {
    CovarianceMatrix checked = targets.checkedCovariance(source);
    if (weighting == Weighting.OPTIMAL) {
      if (checked == null) {
        throw new BadInputException(
            "estimate.weights is optimal, but "
                + source
                + " gives no covariance of "
                + String.join(", ", targets.names())
                + ". Use a data block, sampling.years or estimate.covariance, or choose diagonal or"
                + " relative weights.");
      }
      return fromRoot(targets, weighting, checked.inverseRoot(), source);
    }
    boolean relative = weighting == Weighting.RELATIVE;
    double[] diagonal = new double[targets.size()];
    for (int m = 0; m < diagonal.length; m++) {
      double scale = Math.abs((relative ? targets.values() : targets.se())[m]);
      if (!(scale > 0)) {
        throw new BadInputException(
            source
                + ": the target "
                + targets.moments().get(m)
                + (relative
                    ? " is zero, and relative weights divide by it. Choose estimate.weights ="
                        + " diagonal with an se column, or drop it."
                    : " has no positive se, which diagonal weights divide by."));
      }
      diagonal[m] = Math.sqrt(targets.weights()[m]) / scale;
    }
    return new Objective(
        targets, weighting, MatrixUtils.createRealDiagonalMatrix(diagonal).getData(), null);
  }

  /** The matrix is in the order of the targets. */
  public static Objective withMatrix(double[][] weights, Targets targets, String source) {
    targets.checkedCovariance(source);
    return fromRoot(
        targets,
        Weighting.MATRIX,
        new CovarianceMatrix(weights, targets.names(), source + ": the weighting matrix").root(),
        source);
  }

  private static Objective fromRoot(
      Targets targets, Weighting weighting, RealMatrix root, String source) {
    if (Arrays.stream(targets.weights()).anyMatch(weight -> weight != 1)) {
      throw new BadInputException(
          source
              + ": the targets have a weight column, which "
              + weighting
              + " weights would ignore. Remove one or the other.");
    }
    return new Objective(targets, weighting, root.getData(), null);
  }

  public double value(double[] moments) {
    return value(root, targets.values(), moments);
  }

  static double value(double[][] root, double[] targets, double[] moments) {
    double[] gap = Vectors.minus(moments, targets);
    double[] residuals = Vectors.tabulate(root.length, r -> Vectors.dot(root[r], gap));
    return Vectors.dot(residuals, residuals);
  }
}
