package org.deepsam.surrogate.montecarlo;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Progress;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.storage.Json;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.posterior.Posterior;
import org.jspecify.annotations.Nullable;

/**
 * One simulated sample's estimate, or why there is none.
 *
 * @param parameters in the order of the bounds
 * @param pValue of the J test
 */
public record Replication(
    List<Found> parameters, @Nullable Double pValue, @Nullable String failure) {
  /** One parameter, with its 95% interval. */
  public record Found(
      double estimate, @Nullable Double se, double @Nullable [] interval, boolean atBound) {}

  /** The profile interval counts where there is no other. */
  public static Replication of(Estimate estimate) {
    return new Replication(
        estimate.parameters().values().stream()
            .map(
                one ->
                    new Found(
                        one.estimate(),
                        one.se(),
                        one.interval() == null ? one.profileInterval() : one.interval(),
                        one.atBound()))
            .toList(),
        estimate.overidentification().pValue(),
        null);
  }

  static Replication of(Posterior posterior) {
    return !posterior.trusted()
        ? failed(posterior.warnings().get(0))
        : new Replication(
            posterior.parameters().values().stream()
                .map(one -> new Found(one.estimate(), one.se(), one.interval(), one.atBound()))
                .toList(),
            null,
            null);
  }

  static Replication failed(@Nullable String cause) {
    return new Replication(List.of(), null, String.valueOf(cause));
  }

  /**
   * The result does not depend on the number of executors. They work in waves, so that progress
   * shows.
   *
   * @param perTask the samples for which a task compiles the model once
   */
  static List<Replication> onSpark(
      Shipment<?, IntFunction<Replication>> shipped,
      int count,
      int perTask,
      JavaSparkContext spark,
      Progress progress) {
    List<Replication> all = new ArrayList<>();
    int tasks = spark.defaultParallelism();
    for (List<Integer> wave :
        ListUtils.partition(IntStream.range(0, count).boxed().toList(), perTask * tasks)) {
      spark
          .parallelize(List.copyOf(wave), Math.min(tasks, wave.size()))
          .mapPartitions(
              numbers -> {
                IntFunction<Replication> study = shipped.newWorker();
                List<byte[]> done = new ArrayList<>();
                numbers.forEachRemaining(number -> done.add(Json.bytes(attempt(study, number))));
                return done.iterator();
              })
          .collect()
          .forEach(bytes -> all.add(Json.read(bytes, Replication.class)));
      progress.report(all.size(), count);
    }
    return all;
  }

  private static Replication attempt(IntFunction<Replication> study, int number) {
    try {
      return study.apply(number);
    } catch (BadInputException | UntrustedResultException e) {
      return failed(e.getMessage());
    }
  }
}
