package org.deepsam.surrogate.montecarlo;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.paths.Batch;
import org.deepsam.surrogate.data.DataMoments;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Estimator;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.estimation.SimulatedMoments;
import org.deepsam.surrogate.estimation.Targets;
import org.deepsam.surrogate.fit.Surrogate;
import org.jspecify.annotations.Nullable;

/**
 * Estimates samples drawn from an estimated model, to see whether the intervals and the J test keep
 * their promises.
 */
public final class MonteCarlo {
  public static final int MAX_REPLICATIONS = 10_000;

  /**
   * All that an executor needs.
   *
   * @param method of the data's covariance, or null if the targets came from a file
   * @param truth the parameters that the samples are drawn at
   */
  public record Order(
      Solution solution,
      String engine,
      SimulationPlan plan,
      List<Moment> swept,
      Surrogate surrogate,
      Objective objective,
      DataMoments.@Nullable Method method,
      double[] truth)
      implements Shipment.Order {}

  /** One sample's estimate, or why there is none. */
  public record Replication(@Nullable Estimate estimate, @Nullable String failure) {}

  private final Order order;
  private final Solved solved;
  private final SimulatedMoments model;
  private final SampleSimulator data;

  private MonteCarlo(Order order, Solved solved) {
    this.order = order;
    this.solved = solved;
    model = new SimulatedMoments(solved, order.plan, order.swept, order.surrogate, order.objective);
    data =
        new SampleSimulator(
            solved,
            Objects.requireNonNull(order.objective.design()),
            order.objective.targets().moments());
  }

  /** The result does not depend on the number of executors. */
  public static List<Replication> run(
      Order order, Solved solved, int count, JavaSparkContext spark, Progress progress) {
    Shipment<Order, MonteCarlo> shipped =
        new Shipment<>(spark, Order.class, order, solved, MonteCarlo::new);
    List<Replication> all = new ArrayList<>();
    int tasks = spark.defaultParallelism();
    // In waves, so that progress shows, and each task compiles the model once for several samples.
    for (int first = 0; first < count; first += 8 * tasks) {
      List<Integer> wave =
          IntStream.range(first, Math.min(count, first + 8 * tasks)).boxed().toList();
      spark
          .parallelize(wave, Math.min(tasks, wave.size()))
          .mapPartitions(
              numbers -> {
                MonteCarlo study = shipped.newWorker();
                List<byte[]> done = new ArrayList<>();
                numbers.forEachRemaining(number -> done.add(Json.bytes(study.replicate(number))));
                return done.iterator();
              })
          .collect()
          .forEach(bytes -> all.add(Json.read(bytes, Replication.class)));
      progress.report(all.size(), count);
    }
    return all;
  }

  private Replication replicate(int number) {
    // Other shocks than the estimator's, and a lane at random, since a lane has its own part of the
    // starts.
    SplittableRandom random = Seeds.stream(order.plan.seed(), "replication " + number);
    Targets like = order.objective.targets();
    try {
      Map<String, double[]> sample =
          data.batch(solved.steadyStateAt(order.truth), 0, random.nextLong())
              .get(random.nextInt(Batch.LANES))
              .orElseThrow(
                  () ->
                      new UntrustedResultException(
                          "the simulated sample left the region where the solution holds"));
      DataMoments.Method method = order.method;
      Targets drawn =
          DataMoments.of(
                  sample,
                  like.moments(),
                  like.sampling(),
                  Objects.requireNonNullElse(method, new DataMoments.Method(0, false)))
              .targets();
      Objective objective =
          order.objective.forTargets(
              method == null ? like.withValues(drawn.values()) : drawn, "a simulated sample");
      return new Replication(
          new Estimator(solved.economy().bounds(), objective, model).estimate(order.plan.seed()),
          null);
    } catch (BadInputException | UntrustedResultException e) {
      return new Replication(null, e.getMessage());
    }
  }
}
