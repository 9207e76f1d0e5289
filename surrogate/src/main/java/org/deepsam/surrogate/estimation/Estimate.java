package org.deepsam.surrogate.estimation;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The result, as {@code estimate.json} holds it.
 *
 * @param method that of the solution; null until the estimate is published
 * @param objective on the simulator
 * @param surrogateObjective the surrogate's own minimum, before the finish
 * @param sensitivity for each parameter that has one, its change for a unit change in each target
 * @param covariance of the parameters that have standard errors, if those are sandwich ones
 * @param samples null if the targets were matched to long-run moments
 */
public record Estimate(
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String method,
    Map<String, ParameterEstimate> parameters,
    Map<String, MomentFit> moments,
    double objective,
    double surrogateObjective,
    Weighting weights,
    Identification identification,
    StandardErrors standardErrors,
    JTest overidentification,
    Map<String, Map<String, Double>> sensitivity,
    @JsonInclude(JsonInclude.Include.NON_NULL)
        @Nullable Map<String, Map<String, Double>> covariance,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Samples samples,
    List<String> warnings) {
  /**
   * One parameter.
   *
   * @param interval 95%
   * @param reason why there is no standard error
   * @param surrogate where the surrogate alone put it
   * @param seSource of the larger standard error, which is the one reported
   * @param profileInterval 95%, where the objective is far from quadratic or a bound is near
   */
  public record ParameterEstimate(
      double estimate,
      @Nullable Double se,
      double @Nullable [] interval,
      @Nullable String reason,
      boolean atBound,
      boolean identified,
      double[] box,
      double surrogate,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ErrorSource seSource,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Map<ErrorSource, Double> seBySource,
      @JsonInclude(JsonInclude.Include.NON_NULL) double @Nullable [] profileInterval) {}

  /**
   * The simulated samples whose mean was matched to the targets.
   *
   * @param optimalWeights whose covariance they invert; null under other weights
   * @param weightsRoot R, where RᵀR is the weighting matrix over the moments in their order
   */
  public record Samples(
      int count, double years, @Nullable ErrorSource optimalWeights, double[][] weightsRoot) {}

  /** One target, with the simulator's and the surrogate's value at the estimate. */
  public record MomentFit(
      double target,
      @Nullable Double se,
      double model,
      double surrogate,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double simulatedSe) {}

  /** The test of the overidentifying restrictions, or the reason that it does not apply. */
  public record JTest(
      @Nullable Double statistic,
      @Nullable Integer degreesOfFreedom,
      @Nullable Double pValue,
      @Nullable String reason) {
    static JTest absent(String reason) {
      return new JTest(null, null, null, reason);
    }
  }

  /** The estimates, in the order of the bounds. */
  public double[] point() {
    return parameters.values().stream().mapToDouble(ParameterEstimate::estimate).toArray();
  }

  public Estimate withWarningsFirst(List<String> earlier) {
    return with(method, Stream.concat(earlier.stream(), warnings.stream()).distinct().toList());
  }

  public Estimate madeBy(String methodName) {
    return with(methodName, warnings);
  }

  private Estimate with(@Nullable String method, List<String> warnings) {
    return new Estimate(
        method,
        parameters,
        moments,
        objective,
        surrogateObjective,
        weights,
        identification,
        standardErrors,
        overidentification,
        sensitivity,
        covariance,
        samples,
        warnings);
  }
}
