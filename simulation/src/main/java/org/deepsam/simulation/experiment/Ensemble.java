package org.deepsam.simulation.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.IntFunction;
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
 * Averages a sum of {@link Arm}s over their common paths, on the executors if there are many. The
 * result is the same either way.
 */
public final class Ensemble {
  public static final int MAX_PATHS = 1_000_000;

  /** Quantiles need every path on the driver. */
  public static final long MAX_NUMBERS_KEPT = 10_000_000;

  private static final int SPARK_FROM = 10_000;

  /** A block's part of the mean, and its paths if quantiles are wanted. */
  private record Tally(MeanOverPaths part, double[][][] paths) {}

  /** All that an executor needs for one arm. */
  private record Order(
      Solution solution, String engine, int sign, ScenarioPlan plan, InitialCondition start)
      implements Shipment.Order {}

  /** Gives one arm's block of paths, by date, path and series. */
  private interface Blocks extends IntFunction<double[][][]> {}

  private Ensemble() {}

  /** One scenario's paths as they are. */
  public static Trajectory run(
      LoadedSolution solved,
      ScenarioPlan plan,
      InitialCondition start,
      double[] quantiles,
      Supplier<JavaSparkContext> spark,
      Progress progress) {
    return run(
        List.of(new Arm.Simulated(1, solved, plan, start)),
        start.levels(),
        quantiles,
        spark,
        progress);
  }

  /**
   * The sum of some arms, path by path.
   *
   * @param arms the random ones must all have the same number of paths
   * @param start the levels that the result is measured from
   */
  public static Trajectory run(
      List<Arm> arms,
      double[] start,
      double[] quantiles,
      Supplier<JavaSparkContext> spark,
      Progress progress) {
    List<Arm.Simulated> random = new ArrayList<>();
    List<double[][]> known = new ArrayList<>();
    List<Arm.Linear> linear = new ArrayList<>();
    for (Arm arm : arms) {
      if (arm instanceof Arm.Known given) {
        known.add(given.values());
      } else if (arm instanceof Arm.Linear one) {
        linear.add(one);
        known.add(LinearMoments.mean(one));
      } else if (arm instanceof Arm.Simulated one && one.plan().isRandom()) {
        random.add(one);
      } else if (arm instanceof Arm.Simulated one) {
        known.add(
            Arrays.stream(blocks(order(one), one.solved()).apply(0))
                .map(date -> date[0])
                .toArray(double[][]::new));
      }
    }
    if (!random.isEmpty()) {
      return average(random, known.toArray(double[][][]::new), start, quantiles, spark, progress);
    }
    double[][] mean = sum(known);
    return new Trajectory(
        start,
        mean,
        new double[0][],
        quantiles.length > 0 && linear.stream().anyMatch(arm -> arm.plan().isRandom())
            ? LinearMoments.quantiles(linear, mean, quantiles)
            : new double[0][][],
        false);
  }

  private static double[][] sum(List<double[][]> terms) {
    double[][] sum = Arrays.stream(terms.get(0)).map(double[]::clone).toArray(double[][]::new);
    for (double[][] term : terms.subList(1, terms.size())) {
      IntStream.range(0, sum.length).forEach(date -> Vectors.addScaled(sum[date], 1, term[date]));
    }
    return sum;
  }

  private static Trajectory average(
      List<Arm.Simulated> arms,
      double[][][] known,
      double[] start,
      double[] quantiles,
      Supplier<JavaSparkContext> spark,
      Progress progress) {
    ScenarioPlan plan = arms.get(0).plan();
    boolean keepPaths = quantiles.length > 0 && plan.paths() > 1;
    List<Integer> blocks =
        IntStream.range(0, (plan.paths() + Batch.LANES - 1) / Batch.LANES).boxed().toList();
    Iterator<Tally> tallies =
        plan.paths() < SPARK_FROM
            ? tallies(
                arms.stream().map(arm -> blocks(order(arm), arm.solved())).toList(),
                known,
                keepPaths,
                blocks.iterator())
            : onSpark(arms, known, keepPaths, blocks, spark.get());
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
    double[][][] bands = new double[keepPaths ? quantiles.length : 0][mean.length][series];
    Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
    for (int cell = 0; cell < mean.length * series && keepPaths; cell++) {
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
    return new Trajectory(start, mean, byDate(all.standardError(), plan), bands, false);
  }

  private static Order order(Arm.Simulated arm) {
    return new Order(
        arm.solved().solution(),
        arm.solved().network().engine().name(),
        arm.sign(),
        arm.plan(),
        arm.start());
  }

  private static Blocks blocks(Order order, LoadedSolution solved) {
    PathSimulator simulator = PathSimulator.of(solved, order.plan);
    return block -> {
      double[][][] paths = simulator.simulate(order.start, block);
      Arrays.stream(paths)
          .flatMap(Arrays::stream)
          .forEach(series -> Vectors.scale(series, order.sign));
      return paths;
    };
  }

  private static double[][][] summed(List<Blocks> arms, double[][][] known, int block) {
    List<double[][][]> terms = arms.stream().map(arm -> arm.apply(block)).toList();
    double[][][] paths = new double[terms.get(0).length][][];
    for (int date = 0; date < paths.length; date++) {
      int now = date;
      paths[date] = sum(terms.stream().map(term -> term[now]).toList());
      for (double[][] term : known) {
        Arrays.stream(paths[date]).forEach(path -> Vectors.addScaled(path, 1, term[now]));
      }
    }
    return paths;
  }

  private static double[][] byDate(double[] flat, ScenarioPlan plan) {
    int series = plan.series().size();
    return IntStream.rangeClosed(0, plan.horizon().steps())
        .mapToObj(date -> Arrays.copyOfRange(flat, date * series, (date + 1) * series))
        .toArray(double[][]::new);
  }

  private static Iterator<Tally> tallies(
      List<Blocks> arms, double[][][] known, boolean keepPaths, Iterator<Integer> blocks) {
    return mapped(
        blocks,
        block -> {
          double[][][] paths = summed(arms, known, block);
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
          return new Tally(part, keepPaths ? paths : new double[0][][]);
        });
  }

  private static Iterator<Tally> onSpark(
      List<Arm.Simulated> arms,
      double[][][] known,
      boolean keepPaths,
      List<Integer> blocks,
      JavaSparkContext spark) {
    List<Shipment<Order, Blocks>> shipped =
        arms.stream()
            .map(
                arm ->
                    new Shipment<Order, Blocks>(
                        spark,
                        Order.class,
                        order(arm),
                        arm.solved(),
                        (sent, loaded) -> blocks(sent, (LoadedSolution) loaded)))
            .toList();
    JavaRDD<byte[]> results =
        spark
            .parallelize(
                blocks,
                Math.min(
                    blocks.size(), Math.max(2 * spark.defaultParallelism(), blocks.size() / 64)))
            .mapPartitions(
                mine ->
                    mapped(
                        tallies(
                            shipped.stream().map(Shipment::newWorker).toList(),
                            known,
                            keepPaths,
                            mine),
                        Json::bytes))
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
