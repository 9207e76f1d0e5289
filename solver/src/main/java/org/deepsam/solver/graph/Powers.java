package org.deepsam.solver.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** x^y, with whole exponents as products, so that their base may be zero or negative. */
final class Powers {
  private Powers() {}

  static Tensor of(Tensor base, Tensor exponent) {
    List<Axis> axes = Shapes.union(base.axes(), exponent.axes());
    Node power = exponent.expand(axes).node();
    if (!power.isConstant()) {
      return base.node().isConstant() ? ofConstant(base, exponent) : byLogs(base, exponent);
    }
    double[] powers = power.values();
    if (Arrays.stream(powers).noneMatch(Powers::isSpecial)) {
      return byLogs(base, exponent);
    }
    if (Arrays.stream(powers).allMatch(entry -> entry == powers[0])) {
      return special(base, powers[0]).expand(axes);
    }
    return byGroups(base.expand(axes).node(), powers).over(axes);
  }

  private static boolean isSpecial(double power) {
    return power == 0.5 || (power == Math.rint(power) && Math.abs(power) <= Integer.MAX_VALUE);
  }

  private static Tensor byLogs(Tensor base, Tensor exponent) {
    return base.log().times(exponent).exp();
  }

  private static Tensor special(Tensor base, double power) {
    if (power == 0.5) {
      return base.sqrt();
    }
    if (power < 0) {
      return Tensor.of(1).over(special(base, -power));
    }
    if (power < 2) {
      return power == 0 ? Tensor.of(1).expand(base.axes()) : base;
    }
    Tensor half = special(base, Math.floor(power / 2));
    return power % 2 == 0 ? half.times(half) : half.times(half).times(base);
  }

  /** The entries that share a special exponent are raised together, and so are all the rest. */
  private static Node byGroups(Node base, double[] powers) {
    Map<Double, List<Integer>> groups =
        IntStream.range(0, powers.length)
            .boxed()
            .collect(Collectors.groupingBy(e -> isSpecial(powers[e]) ? powers[e] : Double.NaN));
    List<Node> parts = new ArrayList<>();
    int[] places = new int[powers.length];
    int placed = 0;
    for (List<Integer> group : groups.values()) {
      int[] entries = group.stream().mapToInt(Integer::intValue).toArray();
      List<Axis> axes = List.of(Axis.of("entry", entries.length));
      parts.add(
          of(base.select(entries).over(axes), Node.constant(powers).select(entries).over(axes))
              .node());
      for (int entry : entries) {
        places[entry] = placed++;
      }
    }
    return Node.concat(parts).select(places);
  }

  /** The exponent moves, so whether it is whole, or zero, is only known when the graph runs. */
  private static Tensor ofConstant(Tensor base, Tensor exponent) {
    Tensor zero = Tensor.of(0);
    Tensor size = byLogs(base.node().abs().over(base.axes()), exponent);
    Tensor ofZero =
        Arithmetic.ifAbove(
            exponent,
            zero,
            zero,
            Arithmetic.ifAbove(zero, exponent, Tensor.of(Double.POSITIVE_INFINITY), Tensor.of(1)));
    return Arithmetic.ifAbove(
        base,
        zero,
        size,
        Arithmetic.ifAbove(zero, base, size.times(exponent.map(Elementwise.ALTERNATING)), ofZero));
  }
}
