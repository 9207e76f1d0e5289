package org.deepsam.surrogate.montecarlo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;

/**
 * What a Monte Carlo found, as {@code montecarlo.json} holds it.
 *
 * @param failed how many samples gave no estimate
 * @param jTests how many had a J test
 * @param jRejected the share of those that rejected the true model at 5%
 */
public record MonteCarloResult(
    int replications,
    int failed,
    Map<String, OfParameter> parameters,
    int jTests,
    double jRejected,
    List<String> warnings) {
  private static final double LEVEL = 0.05;

  /**
   * One parameter over the samples that gave an estimate.
   *
   * @param sd of the estimates
   * @param coverage the share whose interval held the truth; the profile interval counts where
   *     there is no other, and none at all is a miss
   * @param atBound the share on a bound
   */
  public record OfParameter(
      double truth,
      double mean,
      double bias,
      double sd,
      double medianSe,
      double coverage,
      double atBound) {}

  public static MonteCarloResult of(
      List<String> names, double[] truth, List<Replication> replications) {
    List<Replication> estimates =
        replications.stream().filter(one -> one.failure() == null).toList();
    int failed = replications.size() - estimates.size();
    String failures =
        failed
            + " of "
            + replications.size()
            + " samples gave no estimate. The first cause: "
            + replications.stream()
                .map(Replication::failure)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("");
    if (failed > estimates.size()) {
      throw new UntrustedResultException(failures);
    }
    List<String> warnings = new ArrayList<>(failed > 0 ? List.of(failures) : List.of());
    Map<String, OfParameter> parameters = new LinkedHashMap<>();
    for (String name : names) {
      OfParameter one =
          summarise(
              truth[parameters.size()],
              estimates.stream()
                  .map(estimate -> estimate.parameters().get(parameters.size()))
                  .toList());
      parameters.put(name, one);
      if (isTooOften(1 - one.coverage, estimates.size())) {
        warnings.add(
            "The 95% interval for "
                + name
                + " held the truth in only "
                + Text.percent(one.coverage)
                + " of the samples. Use the spread of the estimates in place of its standard"
                + " error.");
      }
    }
    double[] pValues =
        estimates.stream()
            .map(Replication::pValue)
            .filter(Objects::nonNull)
            .mapToDouble(Double::doubleValue)
            .toArray();
    double rejected =
        Arrays.stream(pValues).map(p -> p < LEVEL ? 1 : 0).average().orElse(Double.NaN);
    if (isTooOften(rejected, pValues.length)) {
      warnings.add(
          "The 5% J test rejected the true model in "
              + Text.percent(rejected)
              + " of the samples, so a rejection says little.");
    }
    return new MonteCarloResult(
        replications.size(), failed, parameters, pValues.length, rejected, warnings);
  }

  /** By more than two of the Monte Carlo's own standard errors. */
  private static boolean isTooOften(double share, int count) {
    return share > LEVEL + 2 * Math.sqrt(LEVEL * (1 - LEVEL) / count);
  }

  private static OfParameter summarise(double truth, List<Replication.Found> estimates) {
    DescriptiveStatistics values =
        new DescriptiveStatistics(
            estimates.stream().mapToDouble(Replication.Found::estimate).toArray());
    double[] errors =
        estimates.stream()
            .map(Replication.Found::se)
            .filter(Objects::nonNull)
            .mapToDouble(Double::doubleValue)
            .toArray();
    long covered =
        estimates.stream()
            .map(Replication.Found::interval)
            .filter(ends -> ends != null && ends[0] <= truth && truth <= ends[1])
            .count();
    return new OfParameter(
        truth,
        values.getMean(),
        values.getMean() - truth,
        values.getStandardDeviation(),
        new DescriptiveStatistics(errors).getPercentile(50),
        (double) covered / estimates.size(),
        (double) estimates.stream().filter(Replication.Found::atBound).count() / estimates.size());
  }
}
