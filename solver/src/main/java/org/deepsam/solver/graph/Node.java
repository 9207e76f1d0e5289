package org.deepsam.solver.graph;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.deepsam.common.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * One operation on flat vectors. Every node also has a batch index, the lane, which only engines
 * see. The factories fold constants, so terms that a calibration switches off cost nothing.
 */
public final class Node {
  /** What a node computes from its operands x and y. */
  public enum Op {
    INPUT,
    CONSTANT,
    /** out[e] = x[index[e]]. */
    SELECT,
    /** out[index[e]] += x[e]. */
    SCATTER,
    CONCAT,
    ADD,
    MULTIPLY,
    MAP,
    /** out = x > y ? third : fourth, and NaN if x or y is. The other branch is never read. */
    CHOOSE,
    /** out = Wᵀx. */
    DENSE,
    /** out = Wx. */
    DENSE_BACK
  }

  private final Op op;
  private final int size;
  private final List<Node> operands;
  private final @Nullable Object detail;
  private final boolean partial;
  private final boolean chosen;

  private Node(Op op, int size, List<Node> operands, @Nullable Object detail) {
    this.op = op;
    this.size = size;
    this.operands = operands;
    this.detail = detail;
    partial =
        operands.stream().anyMatch(operand -> operand.partial)
            || (op == Op.MAP && function().isPartial())
            || (op == Op.CONSTANT && !Double.isFinite(Vectors.maxAbs(values())));
    chosen =
        op == Op.CHOOSE
            || operands.stream()
                .anyMatch(
                    operand ->
                        operand.chosen
                            || (op == Op.MULTIPLY
                                && operand.isConstant()
                                && ArrayUtils.contains(operand.values(), 0)));
  }

  public static Node of(Tensor tensor) {
    return tensor.node();
  }

  public Tensor over(List<Axis> axes) {
    return new Tensor(this, axes);
  }

  public static Node input(int size) {
    return new Node(Op.INPUT, size, List.of(), null);
  }

  public static Node constant(double... values) {
    return new Node(Op.CONSTANT, values.length, List.of(), values.clone());
  }

  public static Node filled(int size, double value) {
    return tabulated(size, e -> value);
  }

  private static Node tabulated(int size, IntToDoubleFunction entry) {
    double[] values = new double[size];
    Arrays.setAll(values, entry);
    return new Node(Op.CONSTANT, size, List.of(), values);
  }

  public static Node concat(List<Node> parts) {
    List<Node> kept = parts.stream().filter(part -> part.size > 0).toList();
    if (kept.size() == 1) {
      return kept.get(0);
    }
    if (kept.stream().allMatch(Node::isConstant)) {
      return constant(kept.stream().flatMapToDouble(p -> Arrays.stream(p.values())).toArray());
    }
    return new Node(Op.CONCAT, kept.stream().mapToInt(Node::size).sum(), kept, null);
  }

  public Node select(int[] index) {
    if (isConstant() || index.length == 0) {
      return tabulated(index.length, e -> values()[index[e]]);
    }
    if (op == Op.SELECT) {
      int[] composed = new int[index.length];
      Arrays.setAll(composed, e -> index()[index[e]]);
      return operand(0).select(composed);
    }
    return isIdentity(index, size) ? this : new Node(Op.SELECT, index.length, List.of(this), index);
  }

  public Node slice(int from, int length) {
    return select(IntStream.range(from, from + length).toArray());
  }

  /** A single number, {@code count} times. */
  public Node repeat(int count) {
    requireSize(1);
    return select(new int[count]);
  }

  /** The sum of all entries. */
  public Node total() {
    return scatter(new int[size], 1);
  }

  public Node meanSquare() {
    return times(this).total().times(1.0 / size);
  }

  public Node scatter(int[] index, int resultSize) {
    if (isConstant()) {
      double[] sums = new double[resultSize];
      for (int e = 0; e < size; e++) {
        sums[index[e]] += values()[e];
      }
      return constant(sums);
    }
    return isIdentity(index, resultSize)
        ? this
        : new Node(Op.SCATTER, resultSize, List.of(this), index);
  }

  public Node plus(Node other) {
    requireSize(other.size);
    if (isConstant() && other.isConstant()) {
      return tabulated(size, e -> values()[e] + other.values()[e]);
    }
    if (isAll(0) || other.isAll(0)) {
      return isAll(0) ? other : this;
    }
    return new Node(Op.ADD, size, List.of(this, other), null);
  }

  public Node plus(double offset) {
    return plus(filled(size, offset));
  }

  public Node minus(Node other) {
    return plus(other.times(-1));
  }

  public Node times(Node other) {
    requireSize(other.size);
    if (isConstant() && other.isConstant()) {
      return tabulated(size, e -> values()[e] * other.values()[e]);
    }
    if (isAll(0) || other.isAll(1)) {
      return this;
    }
    if (isAll(1) || other.isAll(0)) {
      return other;
    }
    return new Node(Op.MULTIPLY, size, List.of(this, other), null);
  }

  public Node times(double factor) {
    return times(filled(size, factor));
  }

  public Node map(Elementwise function) {
    return isConstant()
        ? tabulated(size, e -> function.apply(values()[e]))
        : new Node(Op.MAP, size, List.of(this), function);
  }

  /** {@code yes} where this is above the other, {@code no} where it is not, and else NaN. */
  public Node ifAbove(Node other, Node yes, Node no) {
    List.of(other, yes, no).forEach(operand -> requireSize(operand.size));
    if (isConstant() && other.isConstant()) {
      if (IntStream.range(0, size).allMatch(e -> values()[e] > other.values()[e])) {
        return yes;
      } else if (IntStream.range(0, size).allMatch(e -> values()[e] <= other.values()[e])) {
        return no;
      } else if (yes.isConstant() && no.isConstant()) {
        return tabulated(
            size, e -> choose(values()[e], other.values()[e], yes.values()[e], no.values()[e]));
      }
    }
    return new Node(Op.CHOOSE, size, List.of(this, other, yes, no), null);
  }

  /** One entry of {@link Op#CHOOSE}. */
  public static double choose(double x, double y, double yes, double no) {
    return x > y ? yes : x <= y ? no : Double.NaN;
  }

  public Node max(Node other) {
    return ifAbove(other, this, other);
  }

  public Node positivePart() {
    return max(filled(size, 0));
  }

  public Node abs() {
    return ifAbove(filled(size, 0), this, times(-1));
  }

  /** The product, but zero wherever this is zero, even if the factor is not a number there. */
  public Node weighting(Node factor) {
    Node product = times(factor);
    Node zero = filled(size, 0);
    return factor.partial ? ifAbove(zero, product, zero.ifAbove(this, product, zero)) : product;
  }

  /** Whether an entry may be infinite or NaN although the inputs are ordinary numbers. */
  public boolean isPartial() {
    return partial;
  }

  /**
   * Whether a choice or a fixed factor of zero, either of which can hold an entry still, lies
   * between the inputs and this node.
   */
  boolean isChosen() {
    return chosen;
  }

  /** Wᵀx, for a matrix W that differs by lane and has a row for each entry of this x. */
  public Node through(Node matrix) {
    int columns = matrix.size / size;
    return matrix
        .times(select(IntStream.range(0, matrix.size).map(e -> e / columns).toArray()))
        .scatter(IntStream.range(0, matrix.size).map(e -> e % columns).toArray(), columns);
  }

  public Node dense(Layer layer) {
    requireSize(layer.inputs());
    return new Node(Op.DENSE, layer.outputs(), List.of(this), layer);
  }

  Node denseBack(Layer layer) {
    requireSize(layer.outputs());
    return new Node(Op.DENSE_BACK, layer.inputs(), List.of(this), layer);
  }

  /** Every node that the roots depend on, each after its operands. */
  public static List<Node> inOrder(Collection<Node> roots) {
    return inOrder(roots, node -> false);
  }

  /** The same, without looking below the given leaves. */
  public static List<Node> inOrder(Collection<Node> roots, Predicate<Node> isLeaf) {
    Set<Node> ordered = new LinkedHashSet<>();
    // With a stack of its own, since a user's model may be deeper than the thread's.
    Deque<Map.Entry<Node, Iterator<Node>>> path = new ArrayDeque<>();
    for (Node root : roots) {
      path.push(Map.entry(root, root.operands.iterator()));
      while (!path.isEmpty()) {
        Iterator<Node> operands = path.element().getValue();
        if (!operands.hasNext() || isLeaf.test(path.element().getKey())) {
          ordered.add(path.pop().getKey());
          continue;
        }
        Node operand = operands.next();
        if (!ordered.contains(operand)) {
          path.push(Map.entry(operand, operand.operands.iterator()));
        }
      }
    }
    return new ArrayList<>(ordered);
  }

  /** This node's entries in double precision, from its operands'. */
  public double[] evaluate(List<double[]> given) {
    if (op == Op.CONSTANT || op == Op.CONCAT) {
      return op == Op.CONSTANT ? values() : Vectors.concat(given.toArray(double[][]::new));
    }
    double[] x = given.get(0);
    double[] y = given.get(Math.min(1, given.size() - 1));
    double[] out = new double[size];
    switch (op) {
      case SELECT -> {
        int[] index = index();
        for (int e = 0; e < size; e++) {
          out[e] = x[index[e]];
        }
      }
      case SCATTER -> {
        int[] index = index();
        for (int e = 0; e < x.length; e++) {
          out[index[e]] += x[e];
        }
      }
      case ADD -> {
        for (int e = 0; e < size; e++) {
          out[e] = x[e] + y[e];
        }
      }
      case MULTIPLY -> {
        for (int e = 0; e < size; e++) {
          out[e] = x[e] * y[e];
        }
      }
      case MAP -> Arrays.setAll(out, e -> function().apply(x[e]));
      case CHOOSE -> Arrays.setAll(out, e -> choose(x[e], y[e], given.get(2)[e], given.get(3)[e]));
      default -> throw new IllegalStateException(op + " needs an engine");
    }
    return out;
  }

  public Op op() {
    return op;
  }

  public int size() {
    return size;
  }

  public List<Node> operands() {
    return operands;
  }

  public Node operand(int position) {
    return operands.get(position);
  }

  public double[] values() {
    return (double[]) Objects.requireNonNull(detail);
  }

  public int[] index() {
    return (int[]) Objects.requireNonNull(detail);
  }

  public Elementwise function() {
    return (Elementwise) Objects.requireNonNull(detail);
  }

  public Layer layer() {
    return (Layer) Objects.requireNonNull(detail);
  }

  public boolean isConstant() {
    return op == Op.CONSTANT;
  }

  boolean isAll(double value) {
    if (!isConstant()) {
      return false;
    }
    for (double entry : values()) {
      if (entry != value) {
        return false;
      }
    }
    return true;
  }

  private static boolean isIdentity(int[] index, int size) {
    for (int e = 0; e < index.length; e++) {
      if (index[e] != e) {
        return false;
      }
    }
    return index.length == size;
  }

  private void requireSize(int expected) {
    if (size != expected) {
      throw new IllegalArgumentException("sizes differ: " + size + " and " + expected);
    }
  }

  /** Whether this node's value can change with the other's. */
  public boolean dependsOn(Node other) {
    return inOrder(List.of(this)).contains(other);
  }
}
