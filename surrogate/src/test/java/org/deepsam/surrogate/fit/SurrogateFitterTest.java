package org.deepsam.surrogate.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Progress;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.design.Design;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.sweep.SweepRow;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.ParameterBounds;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SurrogateFitterTest {
  private static final ParameterBounds BOUNDS =
      new ParameterBounds(List.of("a", "b"), new double[2], new double[] {1, 1});
  private static final List<Moment> MOMENTS =
      new MomentParser(List.of("smooth", "kinked", "absent"))
          .parseAll(List.of("smooth", "kinked", "absent"), m -> "");
  private static JavaSparkContext spark;

  @BeforeAll
  static void start() {
    spark =
        new JavaSparkContext(
            new SparkConf()
                .setMaster("local[2]")
                .setAppName("test")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.log.level", "OFF"));
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  private static double[] truth(double[] x) {
    return new double[] {Math.exp(x[0]) / (1 + x[1]), Math.tanh(25 * (x[0] - x[1])), Double.NaN};
  }

  private static Surrogate fit(Design design, String mode) {
    return fit(design, mode, SurrogateFitterTest::truth);
  }

  private static Surrogate fit(Design design, String mode, UnaryOperator<double[]> truth) {
    List<double[]> points = design.unitPoints(0, design.draws(), 2);
    List<SweepRow> rows =
        IntStream.range(0, points.size())
            .mapToObj(d -> new SweepRow(d, points.get(d), truth.apply(points.get(d)), "ok"))
            .toList();
    return new SurrogateFitter(spark, BOUNDS, Progress.SILENT)
        .fit(partitions -> spark.parallelize(rows, partitions), rows.size(), MOMENTS, mode, 1);
  }

  @Test
  void theNetworkLearnsWhatThePolynomialCannotAndTheStatedErrorIsTrue() {
    assertLearnsTheKink("local", 5000);
  }

  @Test
  @Tag("slow")
  void soDoesANetworkTrainedOnSpark() {
    assertLearnsTheKink("spark", 60000);
  }

  private static void assertLearnsTheKink(String mode, int draws) {
    Surrogate surrogate = fit(new Design("latin-hypercube", draws, 1, ""), mode);
    Surrogate polynomialOnly =
        new Surrogate(
            surrogate.columns(),
            surrogate.polynomial(),
            surrogate.network(),
            new double[2],
            surrogate.errors(),
            mode);
    List<double[]> fresh = BOUNDS.unitSample(2000, new SplittableRandom(9));
    double[] exact = fresh.stream().mapToDouble(x -> truth(x)[1]).toArray();
    ToDoubleFunction<Surrogate> error =
        fitted ->
            Fixtures.rms(
                    fresh.stream()
                        .map(fitted.allColumns(2))
                        .mapToDouble(values -> values[1])
                        .toArray(),
                    exact)
                / Math.sqrt(Vectors.meanSquare(exact));
    assertThat(surrogate.training()).isEqualTo(mode);
    assertThat(surrogate.errors()[0]).isLessThan(1e-6);
    assertThat(error.applyAsDouble(surrogate))
        .isLessThan(0.8 * error.applyAsDouble(polynomialOnly))
        .isCloseTo(surrogate.errors()[1], withinPercentage(50));
    assertThatThrownBy(() -> surrogate.error(MOMENTS.get(2))).isInstanceOf(BadInputException.class);
  }

  @Test
  void aCoarseGridLimitsTheDegree() {
    List<double[]> points = new Design("grid", 9, 1, "").unitPoints(0, 9, 2);
    List<Sample> samples =
        IntStream.range(0, 900)
            .mapToObj(d -> new Sample(d, points.get(d % 9), new double[] {d % 9}))
            .toList();
    assertThat(PolynomialSurrogate.fit(spark.parallelize(samples, 2), 900, 2).polynomial().degree())
        .isEqualTo(2);
  }

  @Test
  void autoTrainsANetworkOnlyWhereThePolynomialLeavesSomething() {
    Design design = new Design("latin-hypercube", 1000, 1, "");
    UnaryOperator<double[]> smooth =
        x -> new double[] {truth(x)[0], 2 + Math.sin(x[0] * x[1]), Double.NaN};
    Surrogate plain = fit(design, "auto", smooth);
    assertThat(plain.network().layers().length).isEqualTo(1);
    assertThat(plain.of(MOMENTS.subList(0, 2), 2).apply(new double[] {0.3, 0.8}))
        .containsExactly(Arrays.copyOf(smooth.apply(new double[] {0.3, 0.8}), 2), within(1e-5));
    assertThat(fit(design, "local", smooth).network().layers().length).isEqualTo(3);
    assertThat(fit(design, "auto").shares()[1]).isPositive();
  }
}
