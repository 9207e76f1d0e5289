package org.deepsam.solver.graph;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An expression over named axes. Arithmetic lines operands up by axis and repeats each along the
 * axes it lacks, so {@code s.times(u).mean(i)} is ⟨s_ij u_i⟩_i. Building an expression computes
 * nothing: an engine evaluates it later, with its derivatives.
 */
public final class Tensor {
  /** An entry of a table, by zero-based row and column. */
  @FunctionalInterface
  public interface Cell {
    double at(int row, int column);
  }

  private final Node node;
  private final List<Axis> axes;

  Tensor(Node node, List<Axis> axes) {
    if (node.size() != Shapes.size(axes)) {
      throw new IllegalArgumentException(node.size() + " numbers do not fill " + axes);
    }
    this.node = node;
    this.axes = Shapes.checked(axes);
  }

  public static Tensor of(double value) {
    return of(new double[] {value});
  }

  /** A constant whose entries are listed with the last axis fastest. */
  public static Tensor of(double[] entries, Axis... axes) {
    return new Tensor(Node.constant(entries), List.of(axes));
  }

  public static Tensor tabulate(Axis axis, IntToDoubleFunction entry) {
    return of(IntStream.range(0, axis.size()).mapToDouble(entry).toArray(), axis);
  }

  public static Tensor tabulate(Axis rows, Axis columns, Cell entry) {
    double[] entries = new double[Shapes.size(List.of(rows, columns))];
    Arrays.setAll(entries, e -> entry.at(e / columns.size(), e % columns.size()));
    return of(entries, rows, columns);
  }

  /** Joins one part for each entry of a new first axis. */
  public static Tensor stack(Axis axis, List<Tensor> parts) {
    List<Axis> inner = parts.stream().map(Tensor::axes).reduce(List.of(), Shapes::union);
    Node joined = Node.concat(parts.stream().map(part -> part.expand(inner).node).toList());
    return new Tensor(joined, Stream.concat(Stream.of(axis), inner.stream()).toList());
  }

  public List<Axis> axes() {
    return axes;
  }

  Node node() {
    return node;
  }

  public Tensor plus(Tensor other) {
    List<Axis> both = Shapes.union(axes, other.axes);
    return new Tensor(expand(both).node.plus(other.expand(both).node), both);
  }

  public Tensor plus(double other) {
    return plus(of(other));
  }

  public Tensor minus(Tensor other) {
    return plus(other.negate());
  }

  public Tensor minus(double other) {
    return plus(-other);
  }

  public Tensor times(Tensor other) {
    List<Axis> both = Shapes.union(axes, other.axes);
    return new Tensor(expand(both).node.times(other.expand(both).node), both);
  }

  public Tensor times(double other) {
    return times(of(other));
  }

  public Tensor over(Tensor other) {
    return Arithmetic.quotient(this, other);
  }

  public Tensor over(double other) {
    return over(of(other));
  }

  public Tensor negate() {
    return times(-1);
  }

  /** 1 − x. */
  public Tensor complement() {
    return negate().plus(1);
  }

  public Tensor exp() {
    return map(Elementwise.EXP);
  }

  public Tensor log() {
    return map(Elementwise.LOG);
  }

  public Tensor sqrt() {
    return map(Elementwise.SQRT);
  }

  public Tensor tanh() {
    return map(Elementwise.TANH);
  }

  /** 1 / (1 + e^−x). */
  public Tensor logistic() {
    return map(Elementwise.LOGISTIC);
  }

  /** max(x, floor). */
  public Tensor atLeast(double floor) {
    return Arithmetic.max(this, of(floor));
  }

  /**
   * 1 where x is above zero, 0 where it is not, and NaN where x is. Its derivative is taken as
   * zero.
   */
  public Tensor isPositive() {
    return Arithmetic.isAbove(this, of(0));
  }

  /** A negative base needs a whole exponent, and one of the two must be constant. */
  public Tensor pow(Tensor exponent) {
    return Arithmetic.power(this, exponent);
  }

  public Tensor pow(double exponent) {
    return pow(of(exponent));
  }

  /** Sums over the given axes, or over all of them if none is given. */
  public Tensor sum(Axis... over) {
    List<Axis> kept = over.length == 0 ? List.of() : without(List.of(over));
    return new Tensor(node.scatter(Shapes.project(axes, kept), Shapes.size(kept)), kept);
  }

  /** Averages over the given axes, or over all of them if none is given. */
  public Tensor mean(Axis... over) {
    Tensor sum = sum(over);
    return sum.times((double) sum.node.size() / node.size());
  }

  /** The same numbers with one axis renamed: S_ij becomes S_il. */
  public Tensor rename(Axis from, Axis to) {
    if (from.size() != to.size()) {
      throw new IllegalArgumentException("cannot rename " + from + " to " + to);
    }
    return take(from, to, entry -> entry);
  }

  /** One entry along an axis, counted from zero. */
  public Tensor at(Axis axis, int entry) {
    Objects.checkIndex(entry, axis.size());
    return new Tensor(take(axis, Axis.of(axis.name(), 1), e -> entry).node, without(List.of(axis)));
  }

  /**
   * Replaces the axis {@code from} by {@code to}. Entry k of the result is entry {@code source(k)}
   * of this tensor, or zero where that lies past either end.
   */
  public Tensor take(Axis from, Axis to, IntUnaryOperator source) {
    int stride = Shapes.stride(axes, from);
    List<Axis> result = axes.stream().map(axis -> axis.equals(from) ? to : axis).toList();
    int[] index = new int[Shapes.size(result)];
    boolean padded = false;
    for (int e = 0; e < index.length; e++) {
      int k = source.applyAsInt(e / stride % to.size());
      boolean inside = k >= 0 && k < from.size();
      index[e] =
          inside ? (e / stride / to.size() * from.size() + k) * stride + e % stride : node.size();
      padded |= !inside;
    }
    Node entries = padded ? Node.concat(List.of(node, Node.constant(0))) : node;
    return new Tensor(entries.select(index), result);
  }

  /** Orders the axes as given and repeats this tensor along those it lacks. */
  public Tensor expand(List<Axis> target) {
    if (!target.containsAll(axes)) {
      throw new IllegalArgumentException("a tensor over " + axes + " does not fit " + target);
    }
    return target.equals(axes)
        ? this
        : new Tensor(node.select(Shapes.project(target, axes)), target);
  }

  Tensor map(Elementwise function) {
    Node result = node.map(function);
    DomainErrors.inspect(function, node, result, axes);
    return new Tensor(result, axes);
  }

  private List<Axis> without(List<Axis> dropped) {
    if (!axes.containsAll(dropped)) {
      throw new IllegalArgumentException("a tensor over " + axes + " lacks one of " + dropped);
    }
    return axes.stream().filter(axis -> !dropped.contains(axis)).toList();
  }
}
