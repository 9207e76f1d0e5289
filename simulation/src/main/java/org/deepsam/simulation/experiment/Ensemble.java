package org.deepsam.simulation.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import org.deepsam.common.Progress;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.paths.Batch;

/**
 * Averages a scenario's paths, on the executors if there are many. The result is the same either
 * way.
 */
public final class Ensemble {
  public static final int MAX_PATHS = 1_000_000;

  /** Quantiles need every path on the driver. */
  public static final long MAX_NUMBERS_KEPT = 10_000_000;

  private static final int SPARK_FROM = 10_000;

  /** A block's part of the mean, and its paths if quantiles are wanted. */
  private record Tally(MeanOverPaths part, double[][][] paths) {}

  /** All that an executor needs. */
  private record Order(
      Solution solution,
      String engine,
      ScenarioPlan plan,
      InitialCondition start,
      boolean keepPaths)
      implements Shipment.Order {}

  private Ensemble() {}

  public static Trajectory run(
      LoadedSolution solved,
      ScenarioPlan plan,
      InitialCondition start,
      double[] quantiles,
      Supplier<JavaSparkContext> spark,
      Progress progress) {
    Order order =
        new Order(
            solved.solution(), solved.network().engine().name(), plan, start, quantiles.length > 0);
    List<Integer> blocks =
        IntStream.range(0, (plan.paths() + Batch.LANES - 1) / Batch.LANES).boxed().toList();
    Iterator<Tally> tallies =
        plan.paths() < SPARK_FROM
            ? tallies(solved, order, blocks.iterator())
            : onSpark(solved, order, blocks, spark.get());
    int series = plan.series().size();
    List<double[][][]> kept = new ArrayList<>();
    Supplier<MeanOverPaths> next =
        () -> {
          Tally tally = tallies.next();
          kept.add(tally.paths);
          progress.report(kept.size(), blocks.size());
          return tally.part;
        };
    MeanOverPaths all = next.get();
    while (tallies.hasNext()) {
      all = all.followedBy(next.get());
    }
    double[][] mean = byDate(all.mean(), plan);
    double[][][] bands = new double[quantiles.length][mean.length][series];
    Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
    for (int cell = 0; cell < mean.length * series && order.keepPaths; cell++) {
      int date = cell / series;
      int entry = cell % series;
      percentile.setData(
          kept.stream()
              .flatMap(block -> Arrays.stream(block[date]))
              .mapToDouble(path -> path[entry])
              .toArray());
      IntStream.range(0, quantiles.length)
          .forEach(q -> bands[q][date][entry] = percentile.evaluate(100 * quantiles[q]));
    }
    return new Trajectory(
        start.levels(),
        mean,
        plan.isRandom() ? byDate(all.standardError(), plan) : new double[0][],
        bands);
  }

  private static double[][] byDate(double[] flat, ScenarioPlan plan) {
    int series = plan.series().size();
    return IntStream.rangeClosed(0, plan.horizon().steps())
        .mapToObj(date -> Arrays.copyOfRange(flat, date * series, (date + 1) * series))
        .toArray(double[][]::new);
  }

  private static Iterator<Tally> tallies(
      LoadedSolution solved, Order order, Iterator<Integer> blocks) {
    PathSimulator simulator = PathSimulator.of(solved, order.plan);
    return mapped(
        blocks,
        block -> {
          double[][][] paths = simulator.simulate(order.start, block);
          MeanOverPaths part =
              IntStream.range(0, paths[0].length)
                  .mapToObj(
                      path ->
                          Vectors.concat(
                              Arrays.stream(paths)
                                  .map(date -> date[path])
                                  .toArray(double[][]::new)))
                  .map(MeanOverPaths::of)
                  .reduce(MeanOverPaths::followedBy)
                  .orElseThrow();
          return new Tally(part, order.keepPaths ? paths : new double[0][][]);
        });
  }

  private static Iterator<Tally> onSpark(
      LoadedSolution solved, Order order, List<Integer> blocks, JavaSparkContext spark) {
    Shipment<Order, Function<Iterator<Integer>, Iterator<Tally>>> shipped =
        new Shipment<>(
            spark, Order.class, order, solved, (own, loaded) -> mine -> tallies(loaded, own, mine));
    JavaRDD<byte[]> results =
        spark
            .parallelize(
                blocks,
                Math.min(
                    blocks.size(), Math.max(2 * spark.defaultParallelism(), blocks.size() / 64)))
            .mapPartitions(mine -> mapped(shipped.newWorker().apply(mine), Json::bytes))
            .persist(StorageLevel.DISK_ONLY());
    // Computed all at once, then fetched a partition at a time, so that the driver holds little.
    results.count();
    return mapped(results.toLocalIterator(), bytes -> Json.read(bytes, Tally.class));
  }

  private static <A, B> Iterator<B> mapped(Iterator<A> source, Function<A, B> function) {
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(source, Spliterator.ORDERED), false)
        .map(function)
        .iterator();
  }
}
