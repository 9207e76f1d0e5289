package org.deepsam.surrogate.montecarlo;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.paths.Batch;
import org.deepsam.surrogate.data.DataMoments;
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
    return Replication.onSpark(
        new Shipment<Order, IntFunction<Replication>>(
            spark,
            Order.class,
            order,
            solved,
            (own, loaded) -> new MonteCarlo(own, loaded)::replicate),
        count,
        8,
        spark,
        progress);
  }

  private Replication replicate(int number) {
    // Other shocks than the estimator's, and a lane at random, since a lane has its own part of the
    // starts.
    SplittableRandom random = Seeds.stream(order.plan.seed(), "replication " + number);
    Targets like = order.objective.targets();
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
    return Replication.of(
        new Estimator(solved.economy().bounds(), objective, model).estimate(order.plan.seed()));
  }
}
