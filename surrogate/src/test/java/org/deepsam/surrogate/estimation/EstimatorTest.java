package org.deepsam.surrogate.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.solver.economy.ParameterBounds;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Estimation on models simple enough to solve by hand. */
class EstimatorTest {
  private static final RealMatrix SLOPES =
      MatrixUtils.createRealMatrix(new double[][] {{1, 0.2}, {0.3, -1}, {0.5, 0.5}, {-0.4, 0.9}});
  private static final double[][] COVARIANCE = {
    {4e-4, 1e-4, 0, 0}, {1e-4, 9e-4, -2e-4, 0}, {0, -2e-4, 4e-4, 1e-4}, {0, 0, 1e-4, 1e-3}
  };
  private static final ParameterBounds BOUNDS =
      new ParameterBounds(List.of("a", "b"), new double[] {0, 1}, new double[] {2, 5});
  private static final double[] TRUTH = {1.1, 2.4};

  private record Model(ParameterBounds bounds, UnaryOperator<double[]> moments, double noise)
      implements Estimator.Source {
    @Override
    public MomentFunction simulator() {
      return MomentFunction.pointwise(unit -> moments.apply(bounds.fromUnit(unit)));
    }

    /** Biased, so that only the finish can get the answer right. */
    @Override
    public MomentFunction surrogate() {
      return MomentFunction.pointwise(
          unit -> Arrays.stream(simulator().at(unit)).map(value -> value * 1.01).toArray());
    }

    @Override
    public List<double[]> samples(double[] point, int count) {
      throw new UnsupportedOperationException("these models have only a long run");
    }

    @Override
    public boolean movesSwitches(int parameter) {
      return false;
    }

    @Override
    public int slowing(int parameter) {
      return 0;
    }

    /** The first moment gets the variance noise². */
    @Override
    public List<double[]> replicates(double[] point) {
      return Stream.of(-1, 0, 1)
          .map(
              side ->
                  Vectors.tabulate(simulator().at(point).length, m -> m == 0 ? side * noise : 0))
          .toList();
    }

    @Override
    public Map<String, double[]> candidates(double[] point) {
      return Map.of("useful", Vectors.oneHot(point.length, 0), "useless", new double[point.length]);
    }
  }

  private static Targets targets(double[] values, double[] se) {
    List<String> names = IntStream.range(0, values.length).mapToObj(m -> "m" + m).toList();
    return Targets.of(
        new MomentParser(names).parseAll(names, m -> ""),
        values,
        Vectors.tabulate(values.length, m -> 1),
        se,
        Sampling.CONTINUOUS);
  }

  private static Estimate linear(Weighting weights, Targets targets, double noise) {
    return new Estimator(
            BOUNDS,
            Objective.named(weights, targets, "test"),
            new Model(BOUNDS, SLOPES::operate, noise))
        .estimate(1);
  }

  private static double[] of(
      Estimate estimate, ToDoubleFunction<Estimate.ParameterEstimate> field) {
    return estimate.parameters().values().stream().mapToDouble(field).toArray();
  }

  private static final double[] OBSERVED =
      Vectors.minus(SLOPES.operate(TRUTH), new double[] {0.02, -0.03, 0.01, 0.04});

  @Test
  void optimalWeightsGiveGeneralisedLeastSquaresAndHansensJ() {
    Estimate estimate =
        linear(Weighting.OPTIMAL, targets(OBSERVED, new double[4]).withCovariance(COVARIANCE), 0);
    RealMatrix weights = MatrixUtils.inverse(MatrixUtils.createRealMatrix(COVARIANCE));
    RealMatrix variance =
        MatrixUtils.inverse(SLOPES.transpose().multiply(weights).multiply(SLOPES));
    double[] expected = variance.multiply(SLOPES.transpose()).multiply(weights).operate(OBSERVED);
    double[] gap = Vectors.minus(SLOPES.operate(expected), OBSERVED);
    double j = Vectors.dot(gap, weights.operate(gap));
    assertThat(of(estimate, p -> p.estimate())).containsExactly(expected, within(1e-6));
    assertThat(of(estimate, p -> p.se()))
        .containsExactly(
            Vectors.tabulate(2, p -> Math.sqrt(variance.getEntry(p, p))), within(1e-9));
    assertThat(estimate.overidentification().statistic())
        .isCloseTo(j, within(1e-7))
        .isCloseTo(estimate.objective(), within(1e-6));
    assertThat(estimate.overidentification().pValue()).isCloseTo(Math.exp(-j / 2), within(1e-7));
  }

  @Test
  void otherWeightsGiveTheSandwichOrTheWorstCase() {
    double[] se = Vectors.tabulate(4, m -> Math.sqrt(COVARIANCE[m][m]));
    RealMatrix weights =
        MatrixUtils.createRealDiagonalMatrix(Vectors.tabulate(4, m -> 1 / COVARIANCE[m][m]));
    RealMatrix lambda =
        MatrixUtils.inverse(SLOPES.transpose().multiply(weights).multiply(SLOPES))
            .multiply(SLOPES.transpose())
            .multiply(weights);
    RealMatrix meat = MatrixUtils.createRealMatrix(COVARIANCE);
    meat.addToEntry(0, 0, 0.01 * 0.01);
    RealMatrix sandwich = lambda.multiply(meat).multiply(lambda.transpose());
    Estimate full =
        linear(Weighting.DIAGONAL, targets(OBSERVED, se).withCovariance(COVARIANCE), 0.01);
    assertThat(of(full, p -> p.se()))
        .containsExactly(
            Vectors.tabulate(2, p -> Math.sqrt(sandwich.getEntry(p, p))), within(1e-9));
    assertThat(full.sensitivity().get("b").get("mean(m2)"))
        .isCloseTo(lambda.getEntry(1, 2), within(1e-9));
    Estimate worst = linear(Weighting.DIAGONAL, targets(OBSERVED, se), 0);
    assertThat(worst.standardErrors()).isEqualTo(StandardErrors.WORST_CASE);
    assertThat(of(worst, p -> p.se()))
        .containsExactly(
            Vectors.tabulate(
                2, p -> Vectors.dot(Arrays.stream(lambda.getRow(p)).map(Math::abs).toArray(), se)),
            within(1e-9));
    assertThat(worst.overidentification().reason()).contains("covariance");
  }

  @Test
  void aParameterOnABoundOrUnidentifiedLosesItsErrorAndTheOthersKeepTheirs() {
    ParameterBounds bounds =
        new ParameterBounds(List.of("a", "b", "c", "d"), new double[4], new double[] {1, 1, 1, 1});
    Model model = new Model(bounds, p -> new double[] {p[0] + p[1], 2 * p[2], p[3]}, 0);
    Estimate estimate =
        new Estimator(
                bounds,
                Objective.named(
                    Weighting.RELATIVE,
                    targets(new double[] {1, 1, 1.5}, new double[] {0.1, 0.1, 0.1}),
                    "test"),
                model)
            .estimate(1);
    assertThat(estimate.identification().rank()).isEqualTo(3);
    assertThat(estimate.identification().helpfulMoments()).containsExactly("useful");
    assertThat(estimate.parameters().get("a").reason()).contains("not identified");
    assertThat(estimate.parameters().get("c").se()).isCloseTo(0.05, within(1e-9));
    assertThat(estimate.parameters().get("d").reason()).isEqualTo("on its upper bound");
    assertThat(estimate.parameters().get("d").se()).isNull();
  }

  @Test
  void aSecondMinimumIsReported() {
    ParameterBounds bounds = new ParameterBounds(List.of("a"), new double[] {-1}, new double[] {1});
    Model model = new Model(bounds, p -> new double[] {p[0] * p[0]}, 0);
    Estimate estimate =
        new Estimator(
                bounds,
                Objective.named(
                    Weighting.RELATIVE,
                    targets(new double[] {0.25}, new double[] {Double.NaN}),
                    "test"),
                model)
            .estimate(1);
    assertThat(estimate.warnings()).anyMatch(warning -> warning.startsWith("Another minimum"));
  }

  @Test
  void aSingularOrMissingCovarianceIsRefusedByName() {
    Targets targets = targets(new double[] {1, 2, 3}, new double[3]);
    assertThatThrownBy(
            () ->
                Objective.named(
                    Weighting.OPTIMAL,
                    targets.withCovariance(new double[][] {{1, 0, 2}, {0, 1, 0}, {2, 0, 4}}),
                    "test"))
        .hasMessageContaining("singular in the moments mean(m0), mean(m2).");
    assertThatThrownBy(() -> Objective.named(Weighting.OPTIMAL, targets, "test"))
        .hasMessageContaining("no covariance");
  }

  @Property(tries = 100, seed = "1")
  void theBoxedStepMeetsTheOptimalityConditions(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    RealMatrix factor =
        MatrixUtils.createRealMatrix(
            DMatrixRMaj.wrap(6, 5, random.doubles(30, -1, 1).toArray()).get2DData());
    RealMatrix h = factor.transpose().multiply(factor);
    double[] g = random.doubles(5, -2, 2).toArray();
    double[] x =
        random.doubles(5, -0.3, 1.3).map(value -> Math.min(1, Math.max(0, value))).toArray();
    double[] y = BoundedQuadratic.minimise(h.getData(), g, x);
    double[] slope = h.operate(Vectors.minus(y, x));
    for (int p = 0; p < 5; p++) {
      assertThat(slope[p] + g[p]).isBetween(y[p] == 1 ? -1e9 : -1e-9, y[p] == 0 ? 1e9 : 1e-9);
    }
  }

  @Test
  void aMissOfManyStandardErrorsEarnsAWarningHoweverSmallItIs() {
    double[] near =
        Vectors.minus(SLOPES.operate(TRUTH), new double[] {0.002, -0.003, 0.001, 0.004});
    assertThat(
            linear(Weighting.DIAGONAL, targets(near, Vectors.tabulate(4, m -> 1e-4)), 0).warnings())
        .singleElement()
        .asString()
        .contains("χ² distance", "standard errors");
    assertThat(
            linear(Weighting.DIAGONAL, targets(near, Vectors.tabulate(4, m -> 1e-2)), 0).warnings())
        .isEmpty();
  }

  @Test
  void aProfileIntervalInvertsACurvedMomentAndStopsAtABound() {
    ParameterBounds bounds =
        new ParameterBounds(List.of("a", "b"), new double[] {0, 1}, new double[] {2, 5});
    Estimate estimate =
        new Estimator(
                bounds,
                Objective.named(
                    Weighting.DIAGONAL,
                    targets(new double[] {1, 1.1}, new double[] {0.45, 0.1}),
                    "test"),
                new Model(bounds, p -> new double[] {Math.pow(p[0], 4), p[1]}, 0))
            .estimate(1);
    assertThat(estimate.parameters().get("a").profileInterval())
        .containsExactly(
            new double[] {Math.pow(1 - 1.96 * 0.45, 0.25), Math.pow(1 + 1.96 * 0.45, 0.25)},
            within(0.015));
    assertThat(estimate.parameters().get("b").profileInterval())
        .containsExactly(new double[] {1, 1.1 + 0.196}, within(2e-3));
    assertThat(
            linear(
                    Weighting.OPTIMAL,
                    targets(OBSERVED, new double[4]).withCovariance(COVARIANCE),
                    0)
                .parameters()
                .get("a")
                .profileInterval())
        .isNull();
  }

  @ParameterizedTest
  @CsvSource({"0.1, true", "0.01, false"})
  void aSecondMinimumIsARivalOnlyIfATestCannotRejectIt(double se, boolean rival) {
    ParameterBounds bounds = new ParameterBounds(List.of("a"), new double[] {-2}, new double[] {2});
    // The second moment tells a = 1 from a = −1 by 0.2.
    Estimate estimate =
        new Estimator(
                bounds,
                Objective.named(
                    Weighting.DIAGONAL,
                    targets(new double[] {1, 0.09}, new double[] {0.01, se}),
                    "test"),
                new Model(bounds, p -> new double[] {p[0] * p[0], p[0] / 10}, 0))
            .estimate(1);
    assertThat(
            estimate.warnings().stream().anyMatch(warning -> warning.startsWith("Another minimum")))
        .isEqualTo(rival);
  }

  @Test
  void relativeWeightsWarnOfATargetThatMayBeZero() {
    double[] se = {0.02, 0.03, 0.02, 0.03};
    assertThat(
            linear(Weighting.RELATIVE, targets(new double[] {1.58, -2.07, 0.01, 1.72}, se), 0)
                .warnings())
        .anyMatch(
            warning ->
                warning.contains("within a standard error of zero") && warning.contains("m2"));
    assertThat(linear(Weighting.RELATIVE, targets(OBSERVED, se), 0).warnings())
        .noneMatch(warning -> warning.contains("of zero"));
  }
}
