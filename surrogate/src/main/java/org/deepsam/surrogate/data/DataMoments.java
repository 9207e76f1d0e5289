package org.deepsam.surrogate.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Average;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.surrogate.estimation.Influences;
import org.deepsam.surrogate.estimation.LongRunCovariance;
import org.deepsam.surrogate.estimation.Targets;

/**
 * Targets computed from series.
 *
 * @param observations how many periods each moment rests on
 * @param effectiveObservations how many independent ones would give the same standard error
 * @param warnings where the standard errors cannot be trusted
 */
public record DataMoments(
    Targets targets, int[] observations, double[] effectiveObservations, List<String> warnings) {
  private static final int MIN_OBSERVATIONS = 8;
  private static final double FEW_EFFECTIVE = 10;

  /**
   * Plain Newey-West errors that are this much smaller than the prewhitened ones have too few lags.
   */
  private static final double UNDERSTATED = 1.3;

  /**
   * How the covariance is estimated.
   *
   * @param lags of the Newey-West weights, in periods
   */
  public record Method(int lags, boolean prewhitened) {}

  /**
   * Computes each moment over the periods in which its series are observed.
   *
   * @param series by name, all over one window, with NaN in the gaps; positive if taken in logs
   */
  public static DataMoments of(
      Map<String, double[]> series, List<Moment> moments, Sampling sampling, Method method) {
    List<Average> averages = MomentCalculator.ofSample(moments, series, sampling);
    int n = moments.size();
    IntStream.range(0, n).forEach(m -> requireUsable(moments.get(m), averages.get(m)));
    List<double[]> influences = averages.stream().map(Average::influence).toList();
    int[] observations = averages.stream().mapToInt(Average::observations).toArray();
    double[][] prewhitened = LongRunCovariance.prewhitened(influences, observations, method.lags);
    double[][] covariance =
        method.prewhitened ? prewhitened : LongRunCovariance.neweyWest(influences, method.lags);
    // At the bound on the variance, rounding could leave this just below one.
    double[] effective =
        Vectors.tabulate(
            n,
            m ->
                Math.max(
                    1,
                    observations[m]
                        * Vectors.dot(influences.get(m), influences.get(m))
                        / prewhitened[m][m]));

    Function<IntPredicate, String> names =
        chosen ->
            IntStream.range(0, n)
                .filter(chosen)
                .mapToObj(m -> moments.get(m).toString())
                .collect(Collectors.joining(", "));
    List<String> warnings = new ArrayList<>();
    String few = names.apply(m -> effective[m] < FEW_EFFECTIVE);
    if (!few.isEmpty()) {
      warnings.add(
          "The data are so persistent that these moments rest on fewer than ten independent"
              + " observations: "
              + few
              + ". Their standard errors from the data are rough; a longer window would help.");
    }
    String understated =
        names.apply(m -> prewhitened[m][m] > UNDERSTATED * UNDERSTATED * covariance[m][m]);
    if (!understated.isEmpty()) {
      warnings.add(
          "data.lags = "
              + method.lags
              + " is too short for "
              + understated
              + ", so the standard errors are too small. Remove data.lags to have them"
              + " prewhitened.");
    }
    Targets targets =
        Targets.of(
                moments,
                averages.stream().mapToDouble(average -> average.values()[0]).toArray(),
                Vectors.tabulate(n, m -> 1),
                new double[n],
                sampling)
            .withCovariance(covariance);
    return new DataMoments(
        method.prewhitened
            ? targets.withInfluences(new Influences(influences, method.lags))
            : targets,
        observations,
        effective,
        warnings);
  }

  private static void requireUsable(Moment moment, Average average) {
    if (average.observations() < MIN_OBSERVATIONS) {
      throw new BadInputException(
          "data: "
              + moment
              + " rests on "
              + average.observations()
              + " periods in the window, and needs at least "
              + MIN_OBSERVATIONS);
    }
    if (!Double.isFinite(average.values()[0] + Vectors.maxAbs(average.influence()))) {
      throw new BadInputException(
          "data: "
              + moment
              + " cannot be computed, because a series in it is constant or a divisor is zero");
    }
  }
}
