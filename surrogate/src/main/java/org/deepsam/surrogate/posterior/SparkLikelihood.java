package org.deepsam.surrogate.posterior;

import java.util.List;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.solver.network.Solution;

/**
 * Evaluates a round on the executors. Its batches are fixed, so the result does not depend on their
 * number.
 */
public final class SparkLikelihood implements ImportanceSampler.Evaluator {
  private static final int BATCH = 16;

  /** All that an executor needs. */
  public record Order(Solution solution, String engine, Observations data)
      implements Shipment.Order {}

  private final JavaSparkContext spark;
  private final Shipment<Order, Likelihood> shipped;

  public SparkLikelihood(JavaSparkContext spark, Order order, Solved solved) {
    this.spark = spark;
    shipped =
        new Shipment<>(
            spark, Order.class, order, solved, (own, loaded) -> Likelihood.of(loaded, own.data));
  }

  @Override
  public double[] at(int round, List<double[]> points) {
    List<double[][]> batches =
        ListUtils.partition(points, BATCH).stream()
            .map(batch -> batch.toArray(double[][]::new))
            .toList();
    Shipment<Order, Likelihood> shipment = shipped;
    return Vectors.concat(
        spark
            .parallelize(batches, batches.size())
            .map(batch -> shipment.sharedWorker().totals(List.of(batch)))
            .collect()
            .toArray(double[][]::new));
  }
}
