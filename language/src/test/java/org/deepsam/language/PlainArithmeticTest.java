package org.deepsam.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.special.Erf;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.nd4j.Nd4jEngine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode;
import org.deepsam.solver.graph.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * An expression in a model file means what it would in plain double arithmetic, on every engine.
 */
class PlainArithmeticTest {
  private static final NormalDistribution NORMAL = new NormalDistribution();
  private static final double[] POINTS = {-1.31, -0.43, 0.27, 0.83, 1.93};

  private static List<Engine> engines() {
    return List.of(new ReferenceEngine(), Fixtures.simd(), new Nd4jEngine());
  }

  /** The observable of a model, as a graph of its value x. */
  private static Node graph(String expression, Node x) {
    Economy economy =
        Fixtures.ofText(
            """
            value x guess 1
            state u guess 1
            flow x = 1 - x
            drift u = 1 - u
            index i = 3
            shock y: states [lo, hi], rates [[0, 1], [1, 0]]
            shock z: states [bad, good], rates [[0, 1], [1, 0]]
            out[z] = [1, 2]
            cap[z] = [3, 1 / 0]
            observe o = %s
            """
                .formatted(expression));
    return economy
        .terms(x, Node.constant(1), Node.constant(1, 0, 0, 0), Node.constant())
        .observables();
  }

  private static List<double[]> run(Engine engine, Node x, Node result, double... points) {
    return new BatchFunction(new ProgramBuilder(engine, points.length), List.of(x), result)
        .apply(List.of(Arrays.stream(points).mapToObj(point -> new double[] {point}).toList()));
  }

  private static void assertSame(double found, double expected, double tolerance, String what) {
    if (Double.isFinite(expected)) {
      assertThat(found).as(what).isCloseTo(expected, within(tolerance));
    } else {
      assertThat((Double) found).as(what).isEqualTo((Double) expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          if(log(x - 2) > 0, 1, 2)            | 1      | NaN
          log(x) == 0                         | -1     | NaN
          not sqrt(x)                         | -1     | NaN
          x > 0 and log(x) > 1                | -1     | 0
          log(x) > 1 or x < 0                 | -1     | 1
          log(x) > 1 and x < 0                | -1     | NaN
          if(x > 0, sqrt(x), 7)               | -1     | 7
          max(log(x), 0)                      | -1     | NaN
          min(1 / x, 5)                       | 0      | 5
          sum(min((x - 0.5) / (i - 1) + 1, 5)) | 1     | 7.75
          1 / x >= 1 / 0                      | 0      | 1
          max(x, -1e6)                        | 0.0123 | 0.0123
          abs(-1 / x)                         | 0      | Infinity
          exp(-1 / x) > 0                     | 0      | 0
          min(log(1 / x), 3)                  | 0      | 3
          max(x, 0)^1.5 > 0                   | -1     | 0
          sum((-1)^i * i)                     | 0      | -2
          sum(x^(i - 1))                      | 0      | 1
          sum(x^(i / 2))                      | 4      | 14
          x^21                                | -1     | -1
          (-2)^x                              | 3      | -8
          0^x                                 | 0      | 1
          2²³ + x⁻¹                           | 0.5    | 8388610
          sum(i / 10 == 0.3)                  | 0      | 1
          4^1.5 == 8                          | 0      | 1
          out[z]                              | 0      | 1
          min(x, cap)                         | 5      | 3
          norminv(x)                          | 0.975  | 1.959963984540054
          normcdf(x) * 1e9                    | -6     | 0.9865876450376946
          """)
  void aCornerIsAsWritten(String expression, double point, double expected) {
    Node x = Node.input(1);
    for (Engine engine : engines()) {
      double share = engine.name().equals("reference") ? 1e-13 : 1e-5;
      assertSame(
          run(engine, x, graph(expression, x), point).get(0)[0],
          expected,
          share * Math.abs(expected),
          engine.name());
    }
    assertSame(graph(expression, Node.constant(point)).values()[0], expected, 1e-13, "folded");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          if(x > 0, sqrt(x) * x, 3 * x)          | -1 | 3
          sum(if(i > 2, log(x + i - 2), 0))      | 0  | 1
          sqrt(max(x, 0)) + max(x, 0)^0.7 + x    | -1 | 1
          sum(min(x / (i - 1), 5))               | 1  | 1.5
          sum(x^i)                               | 0  | 1
          """)
  void aBranchThatIsNotTakenHasNoSlope(String expression, double point, double slope) {
    Node x = Node.input(1);
    Node y = graph(expression, x);
    Node both =
        Node.concat(
            List.of(
                ForwardMode.tangent(y, x, Node.constant(1)),
                new ReverseMode(y, Node.constant(1)).gradient(x)));
    for (Engine engine : engines()) {
      assertThat(run(engine, x, both, point).get(0))
          .as(engine.name())
          .containsExactly(new double[] {slope, slope}, within(1e-6));
    }
  }

  @Test
  void theJavaOperationsKeepTheirDigits() {
    Node x = Node.input(1);
    Tensor tensor = x.over(List.of());
    Node results =
        Economy.flatten(List.of(tensor.atLeast(-1e6), tensor.pow(0), tensor.negate().pow(3)));
    for (Engine engine : engines()) {
      List<double[]> found = run(engine, x, results, 0.0123, 0);
      assertThat(found.get(0))
          .containsExactly(new double[] {0.0123, 1, -1.860867e-6}, within(1e-9));
      assertThat(found.get(1)[1]).isOne();
    }
  }

  @Test
  void aTableTakesOnlyItsOwnShock() {
    for (String wrong : List.of("out[y]", "out[z, z]", "x[y]")) {
      assertThatThrownBy(() -> graph(wrong, Node.input(1)))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("does not belong here");
    }
  }

  @Test
  void fiftyBracketsAreWithinTheLimit() {
    IntFunction<String> nested = depth -> "(-".repeat(depth) + "x" + ")".repeat(depth);
    assertThat(graph(nested.apply(50), Node.constant(2)).values()).containsExactly(2);
    assertThatThrownBy(() -> graph(nested.apply(51), Node.input(1)))
        .hasMessageContaining("more than 50");
    assertThatThrownBy(() -> graph("-".repeat(9000) + "x", Node.input(1)))
        .hasMessageContaining("more than 100");
  }

  /** An expression as text, and the same in Java. */
  private record Written(String text, DoubleUnaryOperator plain) {
    Written in(String form, DoubleUnaryOperator function) {
      return new Written(form.formatted(text), plain.andThen(function));
    }

    Written with(String form, Written other, DoubleBinaryOperator function) {
      return new Written(
          form.formatted(text, other.text),
          x -> function.applyAsDouble(plain.applyAsDouble(x), other.plain.applyAsDouble(x)));
    }
  }

  private static Written grow(SplittableRandom random, int depth) {
    if (depth == 0) {
      double shift = random.nextInt(1, 2000) / 1000.0;
      return random.nextInt(4) == 0
          ? new Written("" + shift, x -> shift)
          : new Written("(x + " + shift + " / 2)", x -> x + shift / 2);
    }
    Written a = grow(random, random.nextInt(depth));
    Written b = grow(random, depth - 1);
    Written c = grow(random, depth - 1);
    int whole = random.nextInt(-3, 4);
    return switch (random.nextInt(20)) {
      case 0 -> a.with("(%s + %s)", b, (p, q) -> p + q);
      case 1 -> a.with("(%s - %s)", b, (p, q) -> p - q);
      case 2 -> a.with("(%s * %s)", b, (p, q) -> p * q);
      case 3 -> a.with("(%s / %s)", b, (p, q) -> p / q);
      case 4 -> a.with("max(%s, %s)", b, Math::max);
      case 5 -> a.with("min(%s, %s)", b, Math::min);
      case 6 -> b.in("log(%s)", Math::log);
      case 7 -> b.in("sqrt(%s)", Math::sqrt);
      case 8 -> b.in("exp(-abs(%s))", p -> Math.exp(-Math.abs(p)));
      case 9 -> b.in("tanh(%s)", Math::tanh);
      case 10 -> b.in("logistic(%s)", p -> 1 / (1 + Math.exp(-p)));
      case 11 -> b.in("(%s^" + whole + " + 0.37)", p -> Math.pow(p, whole) + 0.37);
      case 12 -> b.in("(%s^0.7)", p -> Math.pow(p, 0.7));
      case 13 -> b.in("erf(%s)", p -> Double.isNaN(p) ? p : Erf.erf(p));
      case 14 -> b.in("normcdf(%s)", p -> Double.isNaN(p) ? p : NORMAL.cumulativeProbability(p));
      case 15 -> b.in("normpdf(%s)", NORMAL::density);
      case 16 ->
          b.in(
              "norminv(%s)",
              p -> p >= 0 && p <= 1 ? NORMAL.inverseCumulativeProbability(p) : Double.NaN);
      default -> {
        Written test = a.in("%s <= 0.6113", p -> Double.isNaN(p) ? p : p <= 0.6113 ? 1 : 0);
        yield new Written(
            "if(%s, %s, %s)".formatted(test.text, b.text, c.text),
            x -> {
              double holds = test.plain.applyAsDouble(x);
              return Double.isNaN(holds) ? holds : (holds == 1 ? b : c).plain.applyAsDouble(x);
            });
      }
    };
  }

  @Property(tries = 300, seed = "1", edgeCases = net.jqwik.api.EdgeCasesMode.NONE)
  void randomExpressionsAndTheirSlopesAgreeWithJava(@ForAll long seed) {
    Written written = grow(new SplittableRandom(seed), 3);
    Node x = Node.input(1);
    Node y = graph(written.text, x);
    Node all =
        Node.concat(
            List.of(
                y,
                ForwardMode.tangent(y, x, Node.constant(1)),
                new ReverseMode(y, Node.constant(1)).gradient(x)));
    for (Engine engine : engines()) {
      List<double[]> found = run(engine, x, all, POINTS);
      double share = engine.name().equals("reference") ? 1e-9 : 1e-4;
      for (int p = 0; p < POINTS.length; p++) {
        String what = written.text + " at " + POINTS[p] + " on " + engine.name();
        double value = written.plain.applyAsDouble(POINTS[p]);
        double slope =
            (written.plain.applyAsDouble(POINTS[p] + 1e-7)
                    - written.plain.applyAsDouble(POINTS[p] - 1e-7))
                / 2e-7;
        // Rounding the argument moves the result in proportion to its slope.
        double size = 1 + Math.abs(value) + (Double.isFinite(slope) ? Math.abs(slope) : 0);
        assertSame(found.get(p)[0], value, share * size, what);
        if (Double.isFinite(slope)) {
          assertSame(found.get(p)[1], slope, 1e-3 * size, "the tangent of " + what);
          assertSame(found.get(p)[2], slope, 1e-3 * size, "the gradient of " + what);
        }
      }
    }
  }
}
