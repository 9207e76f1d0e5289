package org.deepsam.solver.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.nd4j.Nd4jEngine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode;
import org.deepsam.solver.network.Architecture;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.solve.EngineRace;
import org.deepsam.solver.solve.SolveMonitor;
import org.deepsam.solver.solve.Solver;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.training.Checkpoint;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** What every engine must do, at sizes that fill no vector, tile or panel. */
class EngineContractTest {
  private static final String SMALL =
      "grid { workers = 3, firms = 5 }, solver { width = 19, layers = 2, batch = 37, steps = 30,"
          + " rate = 0.002 }";

  static Stream<Arguments> enginesAndLanes() {
    return engines()
        .flatMap(engine -> Stream.of(1, 37, 131).map(lanes -> Arguments.of(engine, lanes)));
  }

  static Stream<Engine> engines() {
    return Stream.of(new ReferenceEngine(), Fixtures.simd(), new Nd4jEngine());
  }

  static Stream<Engine> singlePrecisionEngines() {
    return engines().filter(engine -> !(engine instanceof ReferenceEngine));
  }

  private static double[] random(int size, double low, double high, long seed) {
    return new SplittableRandom(seed).doubles(size, low, high).toArray();
  }

  @ParameterizedTest
  @MethodSource("enginesAndLanes")
  void functionsMatchTheJdk(Engine engine, int lanes) {
    for (Elementwise function : Elementwise.values()) {
      DoubleUnaryOperator exact =
          switch (function) {
            case EXP -> Math::exp;
            case LOG -> Math::log;
            case SQRT -> Math::sqrt;
            case RECIPROCAL -> x -> 1 / x;
            case TANH -> Math::tanh;
            case LOGISTIC -> x -> 1 / (1 + Math.exp(-x));
            case STEP -> x -> x > 0 ? 1 : 0;
            case ERF -> Erf::erf;
            case ERFC -> Erf::erfc;
            case INVERSE_ERFC -> x -> Erf.erfcInv((float) x);
            case ALTERNATING -> x -> Math.pow(-1, x);
          };
      double[] x = random(7 * lanes, -9, 9, lanes);
      Node input = Node.input(7);
      ProgramBuilder builder = new ProgramBuilder(engine, lanes);
      builder.input(input).write(x);
      Matrix output = builder.output(input.map(function));
      builder.compile().run();
      double[] y = output.toArray();
      for (int e = 0; e < x.length; e++) {
        double expected = exact.applyAsDouble(x[e]);
        assertThat(y[e])
            .as("%s(%s)", function, x[e])
            .isCloseTo(
                expected,
                within(Double.isNaN(expected) ? 1 : 2e-6 * Math.max(0.2, Math.abs(expected))));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("enginesAndLanes")
  void productsMatchEjml(Engine engine, int columns) {
    DMatrixRMaj a = DMatrixRMaj.wrap(5, 13, random(65, -1, 1, 1));
    DMatrixRMaj b = DMatrixRMaj.wrap(13, columns, random(13 * columns, -1, 1, 2));
    Matrix left = engine.matrix(5, 13, a.data);
    Matrix flipped = engine.matrix(13, 5);
    flipped.setTransposed(left);
    for (boolean transpose : new boolean[] {false, true}) {
      Matrix product = engine.matrix(5, columns);
      product.setProduct(transpose ? flipped : left, transpose, engine.matrix(13, columns, b.data));
      assertThat(product.toArray())
          .containsExactly(CommonOps_DDRM.mult(a, b, null).data, within(1e-5));
    }
  }

  @ParameterizedTest
  @MethodSource("engines")
  void sigmoidsSaturate(Engine engine) {
    Node input = Node.input(5);
    double[] y =
        new BatchFunction(
                new ProgramBuilder(engine, 1),
                List.of(input),
                Node.concat(List.of(input.map(Elementwise.LOGISTIC), input.map(Elementwise.TANH))))
            .at(new double[] {-1e30, -200, 0, 200, 1e30});
    assertThat(y).containsExactly(new double[] {0, 0, 0.5, 1, 1, -1, -1, 0, 1, 1}, within(1e-7));
  }

  @ParameterizedTest
  @MethodSource("engines")
  void theClampsKeepInfinitiesApartFromNaNOfEitherSign(Engine engine) {
    Node x = Node.input(1);
    BatchFunction both =
        new BatchFunction(
            new ProgramBuilder(engine, 1),
            List.of(x),
            Node.concat(List.of(x.map(Elementwise.LOGISTIC), x.map(Elementwise.EXP))));
    assertThat(both.at(new double[] {Double.NEGATIVE_INFINITY}))
        .containsExactly(new double[] {0, 0}, within(1e-12));
    assertThat(both.at(new double[] {Double.POSITIVE_INFINITY})[0]).isCloseTo(1, within(1e-7));
    assertThat(both.at(new double[] {Double.POSITIVE_INFINITY})[1]).isInfinite();
    for (long bits : new long[] {0x7ff8000000000000L, 0xfff8000000000000L, -1L, Long.MAX_VALUE}) {
      for (double y : both.at(new double[] {Double.longBitsToDouble(bits)})) {
        assertThat(y).isNaN();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("engines")
  void aProductSeesEveryChangeOfItsLeftSideAndNothingOfAnEarlierProduct(Engine engine) {
    Matrix left = engine.matrix(3, 3, random(9, 1, 2, 1));
    Matrix right = engine.matrix(3, 2, random(6, 1, 2, 2));
    Matrix other = engine.matrix(3, 3, random(9, 1, 2, 3));
    Matrix product = engine.matrix(3, 2);
    Node input = Node.input(3);
    ProgramBuilder builder = new ProgramBuilder(engine, 3);
    builder.input(input, other);
    builder.output(input.plus(1), left);
    Matrix poison = engine.matrix(6, 6, Vectors.tabulate(36, e -> Double.NaN));
    List<Runnable> changes =
        List.of(
            () -> {},
            () -> left.write(random(9, 1, 2, 4)),
            () -> left.set(other),
            () -> left.blend(0.5, 2, other),
            () -> left.blend(0.5, 2, other, -1, other),
            () -> left.blend(0, 2, other, 3, other),
            () -> left.setTransposed(other),
            () -> left.setProduct(other, true, other),
            () -> left.blendSquare(0.5, 2, other),
            () -> left.setNormalised(other, other, 0),
            builder.compile());
    for (Runnable change : changes) {
      change.run();
      engine.matrix(6, 6).setProduct(poison, false, poison);
      product.setProduct(left, false, right);
      assertThat(product.toArray())
          .containsExactly(
              CommonOps_DDRM.mult(
                      DMatrixRMaj.wrap(3, 3, left.toArray()),
                      DMatrixRMaj.wrap(3, 2, right.toArray()),
                      null)
                  .data,
              within(1e-4));
    }
  }

  /** The labour model's master equation, with random weights. */
  private static final class Problem {
    final List<double[]> weights = new ArrayList<>();
    final List<Matrix> matrices = new ArrayList<>();
    final List<Matrix> gradients = new ArrayList<>();
    final MasterEquation equation;
    final SteadyState steady;
    final Matrix departures;
    final Matrix residual;
    final Runnable program;

    Problem(Engine engine, int lanes) {
      Economy economy = Fixtures.economy("ojs-estimate", SMALL, "free.nu = [0.4, 0.6]");
      SteadyStates plain = SteadyStates.atMeanState(economy);
      NetworkSetup.FirstOrderTerm firstOrder =
          NetworkSetup.FirstOrderTerm.of(
              FirstOrderSolution.at(economy, plain.require(economy.bounds().centre())));
      steady = firstOrder.completing(plain).require(economy.bounds().centre());
      equation =
          new MasterEquation(
              economy,
              new Architecture(List.of(19, 19), "gelu"),
              new NetworkSetup(
                  Vectors.tabulate(economy.valueCount(), e -> 1), firstOrder, null, null));
      for (Layer layer : equation.layers()) {
        weights.add(random(layer.inputs() * layer.outputs(), -0.2, 0.2, layer.number()));
        matrices.add(engine.matrix(layer.inputs(), layer.outputs(), weights.get(layer.number())));
        gradients.add(engine.matrix(layer.inputs(), layer.outputs()));
      }
      ProgramBuilder builder = new ProgramBuilder(engine, lanes);
      Node state = Node.input(2);
      Node node = equation.in(state).residual();
      builder
          .input(equation.steady().node())
          .writeLanes(Collections.singletonList(steady.packed()));
      departures = builder.input(equation.departure());
      departures.write(random(15 * lanes, -0.01, 0.01, 7));
      builder
          .input(state)
          .writeLanes(
              IntStream.range(0, lanes).mapToObj(lane -> Vectors.oneHot(2, lane % 2)).toList());
      builder.weights(equation.withConstants(engine, matrices));
      residual = builder.output(node);
      builder.gradients(new ReverseMode(node, node), gradients);
      program = builder.compile();
      program.run();
    }

    /** The first lane's master equation, from the network's values alone. */
    double[] residualByFiniteDifferences() {
      Economy economy = equation.economy();
      BiFunction<Integer, double[], double[]> values =
          (state, at) -> {
            ProgramBuilder builder = new ProgramBuilder(new ReferenceEngine(), 1);
            builder.weights(equation.withConstants(new ReferenceEngine(), matrices));
            return new BatchFunction(
                    builder,
                    List.of(equation.steady().node(), equation.departure()),
                    equation.in(state).values())
                .at(steady.packed(), at);
          };
      double[] here = departures.readLanes(1).get(0);
      Terms terms =
          economy.terms(
              Node.constant(values.apply(0, here)),
              Node.constant(here).plus(Node.constant(steady.distribution())),
              Node.constant(1, 0),
              Node.constant(steady.parameters()));
      double[] sum = terms.flow().values().clone();
      Vectors.addScaled(
          sum,
          economy.process().generator().get(0, 1),
          Vectors.minus(values.apply(1, here), values.apply(0, here)));
      for (double years : new double[] {-1e-6, 1e-6}) {
        double[] moved = here.clone();
        Vectors.addScaled(moved, years, terms.drift().values());
        Vectors.addScaled(sum, 0.5 / years, values.apply(0, moved));
      }
      return sum;
    }

    double loss(int layer, double[] direction, double step) {
      double[] moved = weights.get(layer).clone();
      Vectors.addScaled(moved, step, direction);
      matrices.get(layer).write(moved);
      program.run();
      matrices.get(layer).write(weights.get(layer));
      return Vectors.dot(residual.toArray(), residual.toArray()) / 2;
    }
  }

  @ParameterizedTest
  @MethodSource("enginesAndLanes")
  void residualsMatchTheReferenceAndGradientsMatchFiniteDifferences(Engine engine, int lanes) {
    Problem tested = new Problem(engine, lanes);
    Problem exact = new Problem(new ReferenceEngine(), lanes);
    if (engine instanceof ReferenceEngine) {
      assertThat(tested.residual.readLanes(1).get(0))
          .containsExactly(tested.residualByFiniteDifferences(), within(1e-8));
    } else {
      assertThat(tested.residual.toArray()).containsExactly(exact.residual.toArray(), within(2e-5));
    }
    for (int layer = 0; layer < 3; layer++) {
      double[] direction = random(exact.weights.get(layer).length, -1, 1, 9);
      double slope =
          (exact.loss(layer, direction, 1e-6) - exact.loss(layer, direction, -1e-6)) / 2e-6;
      assertThat(Vectors.dot(tested.gradients.get(layer).toArray(), direction))
          .isCloseTo(slope, withinPercentage(engine instanceof ReferenceEngine ? 1e-4 : 0.1));
    }
  }

  private static double[] train(Engine engine, String optimiser) {
    ConfigSettings settings = Fixtures.settings("ojs", SMALL, "solver.optimiser = " + optimiser);
    Economy economy = Economy.read(settings);
    return Solver.solve(
            SteadyStates.atMeanState(economy),
            SolverSettings.read(settings, economy),
            new Solver.Hardware(engine, Fixtures.simd()),
            SolveMonitor.SILENT)
        .curve()
        .stream()
        .mapToDouble(Checkpoint.Measurement::heldOutMse)
        .toArray();
  }

  @ParameterizedTest
  @MethodSource("singlePrecisionEngines")
  void shortTrainingRunsAgree(Engine engine) {
    // SOAP scales up directions that hold only rounding error, so precisions part faster.
    Map.of("adam", 0.1, "soap", 10.0)
        .forEach(
            (optimiser, percent) -> {
              double[] curve = train(engine, optimiser);
              double[] expected = train(new ReferenceEngine(), optimiser);
              assertThat(curve[curve.length - 1])
                  .isLessThan(curve[0])
                  .isCloseTo(expected[curve.length - 1], withinPercentage(percent));
            });
  }

  @ParameterizedTest
  @MethodSource("engines")
  void sameDiffConfirmsAGradientThroughADirectionalDerivative(Engine engine) {
    int lanes = 5;
    double[] x = random(3 * lanes, -1, 1, 1);
    double[] w = random(12, -1, 1, 2);
    double[] u = random(12, -1, 1, 3);
    Node input = Node.input(3);
    Node value = input.dense(new Layer(0, 3, 4)).map(Elementwise.TANH).dense(new Layer(1, 4, 3));
    Node residual = ForwardMode.tangent(value, input, value.times(input)).minus(value);
    ProgramBuilder builder = new ProgramBuilder(engine, lanes);
    builder.input(input).write(x);
    builder.weights(List.of(engine.matrix(3, 4, w), engine.matrix(4, 3, u)));
    List<Matrix> gradients = List.of(engine.matrix(3, 4), engine.matrix(4, 3));
    builder.gradients(new ReverseMode(residual, residual), gradients);
    builder.compile().run();

    SameDiff graph = SameDiff.create();
    SDVariable points =
        graph.constant(Nd4j.create(x, new long[] {3, lanes}, DataType.DOUBLE).transpose().dup('c'));
    SDVariable first = graph.var("w", Nd4j.create(w, new long[] {3, 4}, DataType.DOUBLE));
    SDVariable second = graph.var("u", Nd4j.create(u, new long[] {4, 3}, DataType.DOUBLE));
    SDVariable hidden = graph.math.tanh(points.mmul(first));
    SDVariable output = hidden.mmul(second);
    SDVariable along =
        output.mul(points).mmul(first).mul(graph.math.square(hidden).rsub(1)).mmul(second);
    graph.math.square(along.sub(output)).sum().mul(0.5).markAsLoss();
    Map<String, INDArray> expected = graph.calculateGradients(Map.of(), "w", "u");
    assertThat(gradients.get(0).toArray())
        .containsExactly(expected.get("w").dup('c').data().asDouble(), within(1e-5));
    assertThat(gradients.get(1).toArray())
        .containsExactly(expected.get("u").dup('c').data().asDouble(), within(1e-5));
  }

  @Test
  void theFasterEngineWinsTheRaceFromEitherSide() {
    ConfigSettings settings = Fixtures.settings("ojs", SMALL);
    Economy economy = Economy.read(settings);
    Engine slow = new ReferenceEngine();
    for (List<Engine> pair :
        List.of(List.of(slow, Fixtures.simd()), List.of(Fixtures.simd(), slow))) {
      assertThat(EngineRace.faster(pair, engine -> engine.name().equals("simd") ? 1 : 2).name())
          .isEqualTo("simd");
    }
    assertThat(
            EngineRace.timer(
                    SteadyStates.atMeanState(economy),
                    SolverSettings.read(settings, economy),
                    Fixtures.simd())
                .applyAsDouble(slow))
        .isPositive()
        .isFinite();
  }
}
