package org.deepsam.surrogate.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.mllib.stat.MultivariateStatisticalSummary;
import org.apache.spark.mllib.stat.Statistics;
import org.deepsam.common.Progress;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.sweep.SweepRow;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.fit.Sample.Fold;

/**
 * Fits the surrogate in a few passes over the sweep. The driver never holds more than a bounded
 * sample.
 */
public final class SurrogateFitter {
  public static final List<String> MODES = List.of("auto", "local", "spark");
  public static final int MIN_DRAWS = 20;

  /** From this many draws, {@code auto} trains the network on the executors. */
  private static final int SPARK_FROM = 100_000;

  /**
   * The polynomial, and a network trained on the driver, gain nothing from more draws than this.
   */
  private static final int ENOUGH_DRAWS = 100_000;

  /** The sum of two parts does not depend on which arrives first. */
  private static final int POLYNOMIAL_PARTITIONS = 2;

  private static final int DRAWS_PER_PARTITION = 10_000;

  /**
   * A polynomial with this relative error finds the minimum's neighbourhood, and the simulator does
   * the rest. What it leaves is mostly rounding, so {@code auto} trains no network on it.
   */
  private static final double SLIGHT_REMAINDER = 1e-3;

  /** The second moments of a series that barely moves are mostly rounding, which nothing fits. */
  private static final double MOST_COLUMNS = 0.9;

  private final JavaSparkContext spark;
  private final ParameterBounds bounds;
  private final Progress progress;

  public SurrogateFitter(JavaSparkContext spark, ParameterBounds bounds, Progress progress) {
    this.spark = spark;
    this.bounds = bounds;
    this.progress = progress;
  }

  /** Whether a network is trained however well the polynomial fits. */
  public static boolean alwaysTrains(String mode, int draws) {
    return !mode.equals("auto") || trainsOnSpark(mode, draws);
  }

  private static boolean trainsOnSpark(String mode, int draws) {
    return mode.equals("spark") || (mode.equals("auto") && draws >= SPARK_FROM);
  }

  /** {@code table} gives the successful rows in a number of partitions. */
  public Surrogate fit(
      IntFunction<JavaRDD<SweepRow>> table,
      int draws,
      List<Moment> moments,
      String mode,
      long seed) {
    JavaRDD<SweepRow> rows =
        table.apply(Math.max(POLYNOMIAL_PARTITIONS, draws / DRAWS_PER_PARTITION));
    List<JavaRDD<?>> cached = new ArrayList<>();
    if (draws <= ENOUGH_DRAWS) {
      // Whole, since Spark would measure a partition's size again and again as its rows arrive.
      JavaRDD<List<SweepRow>> partitions = rows.glom().cache();
      cached.add(partitions);
      rows = partitions.flatMap(List::iterator);
    }
    try {
      Column[] columns = columns(rows, moments);
      JavaRDD<Sample> samples = samples(rows, columns, bounds.low(), bounds.high());
      double share = Math.min(1, (double) ENOUGH_DRAWS / draws);
      JavaRDD<Sample> training = in(samples, Fold.TRAINING);
      JavaRDD<Sample> enough = training.filter(sample -> sample.isAmong(share));
      long count = enough.count();
      if (count == 0) {
        throw new UntrustedResultException(
            "no draws are left to fit the surrogate to. Raise sweep.draws.");
      }
      PolynomialSurrogate.Fit fit =
          PolynomialSurrogate.fit(enough.coalesce(POLYNOMIAL_PARTITIONS), count, bounds.size());
      PolynomialSurrogate polynomial = fit.polynomial();
      Basis basis = new Basis(bounds.size(), polynomial.degree());
      boolean onSpark = trainsOnSpark(mode, draws);
      Perceptron network = Perceptron.zero(bounds.size(), columns.length);
      double[] shares = new double[columns.length];
      if (alwaysTrains(mode, draws) || !isSlight(fit.remainders(), columns)) {
        JavaRDD<Sample> left = remainders(enough, polynomial, basis).cache();
        cached.add(left);
        double[] spread =
            Arrays.stream(mean(left, s -> squares(s.fitted()))).map(Math::sqrt).toArray();
        PerceptronTrainer trainer = new PerceptronTrainer(bounds.size(), columns.length, seed);
        network =
            onSpark
                ? trainer.onSpark(
                    spark, examples(remainders(training, polynomial, basis), spread), progress)
                : trainer.onDriver(examples(left, spread).collect(), progress);
        shares =
            shares(remainders(in(samples, Fold.VALIDATION), polynomial, basis), network, spread);
      }
      double[] errors =
          errors(in(samples, Fold.HELD_OUT), columns, polynomial, basis, network, shares);
      return new Surrogate(
          List.of(columns), polynomial, network, shares, errors, onSpark ? "spark" : "local");
    } finally {
      cached.forEach(JavaRDD::unpersist);
    }
  }

  /** The network's inputs, and then each remainder in units of its spread. */
  private static JavaRDD<double[]> examples(JavaRDD<Sample> remainders, double[] spread) {
    return remainders.map(
        s ->
            Vectors.concat(
                Perceptron.inputs(s.unit()),
                Vectors.tabulate(
                    spread.length, c -> spread[c] > 0 ? s.fitted()[c] / spread[c] : 0)));
  }

  private static boolean isSlight(double[] remainders, Column[] columns) {
    return IntStream.range(0, columns.length)
            .filter(c -> remainders[c] <= SLIGHT_REMAINDER * columns[c].fittedUnit())
            .count()
        >= MOST_COLUMNS * columns.length;
  }

  private static Column[] columns(JavaRDD<SweepRow> rows, List<Moment> moments) {
    MultivariateStatisticalSummary summary =
        Statistics.colStats(
            rows.map(row -> org.apache.spark.mllib.linalg.Vectors.dense(row.moments())).rdd());
    double[] mean = summary.mean().toArray();
    double[] min = summary.min().toArray();
    double[] max = summary.max().toArray();
    return IntStream.range(0, moments.size())
        .filter(m -> Double.isFinite(mean[m]))
        .mapToObj(m -> new Column(moments.get(m).key(), m, min[m], max[m]))
        .toArray(Column[]::new);
  }

  private static JavaRDD<Sample> samples(
      JavaRDD<SweepRow> rows, Column[] columns, double[] low, double[] high) {
    return rows.map(
        row ->
            new Sample(
                row.draw(),
                Vectors.tabulate(
                    low.length, p -> (row.parameters()[p] - low[p]) / (high[p] - low[p])),
                Vectors.tabulate(
                    columns.length,
                    c -> columns[c].toFitted(row.moments()[columns[c].position()]))));
  }

  private static JavaRDD<Sample> in(JavaRDD<Sample> samples, Fold fold) {
    return samples.filter(sample -> sample.fold() == fold);
  }

  private static JavaRDD<Sample> remainders(
      JavaRDD<Sample> samples, PolynomialSurrogate polynomial, Basis basis) {
    return samples.map(
        s ->
            new Sample(
                s.draw(), s.unit(), Vectors.minus(s.fitted(), polynomial.at(basis, s.unit()))));
  }

  /** The slope of each remainder on the network's output, kept between none of it and all of it. */
  private static double[] shares(JavaRDD<Sample> remainders, Perceptron network, double[] spread) {
    int n = spread.length;
    double[] sums =
        mean(
            remainders,
            s -> {
              double[] output = network.at(s.unit());
              return Vectors.concat(
                  Vectors.tabulate(n, c -> output[c] * s.fitted()[c]), squares(output));
            });
    return Vectors.tabulate(n, c -> sums[c] > 0 ? Math.min(spread[c], sums[c] / sums[n + c]) : 0);
  }

  /**
   * Relative to each value for a moment in logs, and otherwise to the moment's root mean square.
   */
  private static double[] errors(
      JavaRDD<Sample> heldOut,
      Column[] columns,
      PolynomialSurrogate polynomial,
      Basis basis,
      Perceptron network,
      double[] shares) {
    int n = columns.length;
    double[] sums =
        mean(
            heldOut,
            s -> {
              double[] error =
                  Vectors.minus(
                      Surrogate.fitted(polynomial, basis, network, shares, s.unit()), s.fitted());
              return squares(
                  Vectors.concat(
                      Vectors.tabulate(
                          n, c -> columns[c].inLogs() ? Math.expm1(error[c]) : error[c]),
                      s.fitted()));
            });
    return Vectors.tabulate(
        n, c -> Math.sqrt(columns[c].inLogs() || sums[c] == 0 ? sums[c] : sums[c] / sums[n + c]));
  }

  private static double[] squares(double[] x) {
    return Vectors.tabulate(x.length, i -> x[i] * x[i]);
  }

  /** Adds the partitions in order, so that the digits do not depend on scheduling. */
  private static double[] mean(
      JavaRDD<Sample> samples, org.apache.spark.api.java.function.Function<Sample, double[]> term) {
    double[] total =
        sum(samples
                .map(sample -> Vectors.concat(term.call(sample), new double[] {1}))
                .mapPartitions(terms -> sum(terms).stream().iterator())
                .collect()
                .iterator())
            .orElseThrow(
                () ->
                    new UntrustedResultException(
                        "too few draws succeeded to test the surrogate. Raise sweep.draws."));
    return Vectors.tabulate(total.length - 1, i -> total[i] / total[total.length - 1]);
  }

  private static Optional<double[]> sum(Iterator<double[]> terms) {
    if (!terms.hasNext()) {
      return Optional.empty();
    }
    double[] sum = terms.next().clone();
    terms.forEachRemaining(term -> Vectors.addScaled(sum, 1, term));
    return Optional.of(sum);
  }
}
