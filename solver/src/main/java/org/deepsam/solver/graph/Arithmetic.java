package org.deepsam.solver.graph;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;

/** The operations on tensors that are not part of the public {@link Tensor}. */
public final class Arithmetic {
  private static final double ROOT_TWO = Math.sqrt(2);

  private Arithmetic() {}

  /** As {@link Node#ifAbove}, with the four lined up by axis. */
  public static Tensor ifAbove(Tensor x, Tensor y, Tensor yes, Tensor no) {
    List<Axis> axes = Stream.of(x, y, yes, no).map(Tensor::axes).reduce(List.of(), Shapes::union);
    Function<Tensor, Node> flat = part -> part.expand(axes).node();
    return flat.apply(x).ifAbove(flat.apply(y), flat.apply(yes), flat.apply(no)).over(axes);
  }

  public static Tensor isAbove(Tensor x, Tensor y) {
    return ifAbove(x, y, Tensor.of(1), Tensor.of(0));
  }

  public static Tensor max(Tensor x, Tensor y) {
    return ifAbove(x, y, x, y);
  }

  public static Tensor min(Tensor x, Tensor y) {
    return ifAbove(x, y, y, x);
  }

  static Tensor quotient(Tensor x, Tensor y) {
    return exact(x.times(y.map(Elementwise.RECIPROCAL)), x, y, (above, below) -> above / below);
  }

  static Tensor power(Tensor x, Tensor y) {
    return exact(Powers.of(x, y), x, y, StrictMath::pow);
  }

  /** Constants are rounded once, since 3·(1/10) is not 0.3 and a comparison would show it. */
  private static Tensor exact(Tensor result, Tensor x, Tensor y, DoubleBinaryOperator operator) {
    if (!x.node().isConstant() || !y.node().isConstant()) {
      return result;
    }
    double[] left = x.expand(result.axes()).node().values();
    double[] right = y.expand(result.axes()).node().values();
    return Node.constant(
            Vectors.tabulate(left.length, e -> operator.applyAsDouble(left[e], right[e])))
        .over(result.axes());
  }

  public static Tensor erf(Tensor x) {
    return x.map(Elementwise.ERF);
  }

  public static Tensor normalDensity(Tensor x) {
    return x.times(x).times(-0.5).exp().over(Math.sqrt(2 * Math.PI));
  }

  /** Through erfc, which keeps the digits of the lower tail. */
  public static Tensor normalDistribution(Tensor x) {
    return x.over(-ROOT_TWO).map(Elementwise.ERFC).times(0.5);
  }

  public static Tensor normalQuantile(Tensor share) {
    return share.times(2).map(Elementwise.INVERSE_ERFC).times(-ROOT_TWO);
  }
}
