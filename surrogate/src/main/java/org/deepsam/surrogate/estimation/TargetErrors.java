package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the targets' sampling error.
 *
 * @param simulated their covariance over simulated samples, or null
 * @param noise the covariance of the model's own moments, which are simulated too
 * @param persistent their covariance if the shocks are as slow as the data allow, or null
 */
record TargetErrors(
    Targets targets,
    @Nullable RealMatrix simulated,
    RealMatrix noise,
    @Nullable RealMatrix persistent) {
  TargetErrors(Targets targets, @Nullable RealMatrix simulated, RealMatrix noise) {
    this(targets, simulated, noise, null);
  }

  private static final double NEGLIGIBLE_SHARE = 1e-9;

  static TargetErrors ofDataAlone(Targets targets) {
    return new TargetErrors(
        targets, null, MatrixUtils.createRealMatrix(targets.size(), targets.size()));
  }

  StandardErrors kind() {
    return simulated == null ? StandardErrors.of(targets) : StandardErrors.SANDWICH;
  }

  /** Each covariance that is known in full, with the noise. */
  Map<ErrorSource, RealMatrix> covariances() {
    Map<ErrorSource, RealMatrix> known = new TreeMap<>();
    double[][] ofData = targets.covariance();
    if (ofData != null) {
      known.put(ErrorSource.DATA, MatrixUtils.createRealMatrix(ofData).add(noise));
    }
    if (simulated != null) {
      known.put(ErrorSource.SIMULATION, simulated.add(noise));
    }
    return known;
  }

  /** The same for weighted sums of the targets, one for each row. */
  Map<ErrorSource, RealMatrix> ofSums(RealMatrix weights) {
    UnaryOperator<RealMatrix> between =
        covariance -> weights.multiply(covariance).multiply(weights.transpose());
    Map<ErrorSource, RealMatrix> known = covariances();
    known.replaceAll((source, covariance) -> between.apply(covariance));
    Influences influences = targets.influences();
    if (influences != null) {
      known.put(ErrorSource.DATA, influences.covarianceOfSums(weights).add(between.apply(noise)));
    }
    return known;
  }

  /**
   * The standard error of a weighted sum of the targets, by each source that gives one. With only
   * each target's own error known, it is the largest that any correlations could give (Cocci and
   * Plagborg-Møller, 2021).
   */
  Map<ErrorSource, Double> ofSum(double[] weights) {
    Map<ErrorSource, Double> errors = new TreeMap<>();
    ofSums(MatrixUtils.createRowRealMatrix(weights))
        .forEach(
            (source, variance) ->
                errors.put(source, Math.sqrt(Math.max(0, variance.getEntry(0, 0)))));
    if (persistent != null) {
      errors.merge(
          ErrorSource.SIMULATION,
          Math.sqrt(Vectors.dot(weights, persistent.add(noise).operate(weights))),
          Math::max);
    }
    double largest = Vectors.maxAbs(weights);
    double worst =
        IntStream.range(0, weights.length)
            .filter(m -> Math.abs(weights[m]) > NEGLIGIBLE_SHARE * largest)
            .mapToDouble(m -> Math.abs(weights[m]) * stated(m))
            .sum();
    if (!Double.isNaN(worst) && StandardErrors.of(targets) != StandardErrors.NONE) {
      errors.putIfAbsent(
          ErrorSource.DATA,
          Math.sqrt(worst * worst + Vectors.dot(weights, noise.operate(weights))));
    }
    return errors;
  }

  /** A target's own standard error, or the simulated one if it has none. */
  double stated(int target) {
    return Double.isNaN(targets.se()[target]) && simulated != null
        ? Math.sqrt(simulated.getEntry(target, target))
        : targets.se()[target];
  }

  /**
   * The covariances of some sums, under all of which a test must reject. Stated errors count too,
   * as if they were independent, so that the simulated ones cannot overrule them.
   */
  List<RealMatrix> forTests(RealMatrix weights) {
    List<RealMatrix> all = new ArrayList<>(ofSums(weights).values());
    if (simulated != null && StandardErrors.of(targets) == StandardErrors.WORST_CASE) {
      all.add(
          weights
              .multiply(
                  MatrixUtils.createRealDiagonalMatrix(
                          Vectors.tabulate(targets.size(), m -> stated(m) * stated(m)))
                      .add(noise))
              .multiply(weights.transpose()));
    }
    return all;
  }

  /** The larger of those, or NaN if there is none. */
  double largerOfSum(double[] weights) {
    return ofSum(weights).values().stream().max(Double::compare).orElse(Double.NaN);
  }

  double ofTarget(int target) {
    return largerOfSum(Vectors.oneHot(targets.size(), target));
  }

  /**
   * The χ² distance of some moments from the targets, under the covariance that is kinder to them.
   * Without one, the errors count as independent. NaN if a target has no error.
   */
  double distance(double[] moments) {
    double[] gap = Vectors.minus(moments, targets.values());
    return forTests(MatrixUtils.createRealIdentityMatrix(gap.length)).stream()
        .flatMap(covariance -> CovarianceMatrix.ifRegular(covariance, targets.names()).stream())
        .map(covariance -> covariance.inverseRoot().operate(gap))
        .mapToDouble(white -> Vectors.dot(white, white))
        .min()
        .orElseGet(
            () ->
                IntStream.range(0, gap.length)
                    .mapToDouble(m -> Math.pow(gap[m] / ofTarget(m), 2))
                    .sum());
  }

  /** A covariance with the right correlations, as far as they are known. */
  RealMatrix shape() {
    return covariances().values().stream()
        .reduce((ofData, ofSamples) -> ofSamples)
        .orElseGet(
            () ->
                MatrixUtils.createRealDiagonalMatrix(
                    Vectors.tabulate(
                        targets.size(),
                        m -> Double.isNaN(ofTarget(m)) ? 0 : Math.pow(ofTarget(m), 2))));
  }
}
