package org.deepsam.solver.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Directional derivatives, built as more graph so that they can be differentiated in turn. */
public final class ForwardMode {
  private final Map<Node, Node> tangents = new HashMap<>();

  private ForwardMode(Node point, Node direction) {
    tangents.put(point, direction);
  }

  /** (∂output/∂point)·direction. The direction may itself depend on the output. */
  public static Node tangent(Node output, Node point, Node direction) {
    return expectedChange(output, point, direction, List.of());
  }

  /**
   * Itô's lemma: (∂output/∂point)·drift + ½ Σ nᵀ·(∂²output/∂point²)·n over the noises n. Each noise
   * costs one more tangent.
   */
  public static Node expectedChange(Node output, Node point, Node drift, List<Node> noises) {
    return expectedChange(output, point, drift, noises, node -> false);
  }

  /** A tangent along which some nodes are held still. */
  public static Node tangent(Node output, Node point, Node direction, Predicate<Node> held) {
    return expectedChange(output, point, direction, List.of(), held);
  }

  private static Node expectedChange(
      Node output, Node point, Node drift, List<Node> noises, Predicate<Node> held) {
    ForwardMode mean = new ForwardMode(point, drift);
    List<ForwardMode> passes = noises.stream().map(noise -> new ForwardMode(point, noise)).toList();
    for (Node node : Node.inOrder(List.of(output), held)) {
      if (node != point
          && !held.test(node)
          && node.operands().stream().anyMatch(mean.tangents::containsKey)) {
        mean.tangents.put(node, mean.rule(node).plus(curvature(node, passes)));
        passes.forEach(pass -> pass.tangents.put(node, pass.rule(node)));
      }
    }
    return mean.tangentOf(output);
  }

  /** What a node's own second derivative adds. */
  private static Node curvature(Node node, List<ForwardMode> passes) {
    Node sum = Node.filled(node.size(), 0);
    if (passes.isEmpty() || (node.op() != Node.Op.MULTIPLY && node.op() != Node.Op.MAP)) {
      return sum;
    }
    Node first = node.operand(0);
    Node last = node.operand(node.operands().size() - 1);
    for (ForwardMode pass : passes) {
      sum = sum.plus(pass.tangentOf(first).times(pass.tangentOf(last)));
    }
    return node.op() == Node.Op.MULTIPLY
        ? sum
        : sum.times(tangent(slope(node), first, Node.filled(first.size(), 0.5)));
  }

  private Node tangentOf(Node node) {
    Node tangent = tangents.get(node);
    return tangent == null ? Node.filled(node.size(), 0) : tangent;
  }

  private Node rule(Node node) {
    Node first = tangentOf(node.operand(0));
    return switch (node.op()) {
      case INPUT, CONSTANT -> throw new IllegalStateException("a leaf has no operands");
      case SELECT -> first.select(node.index());
      case SCATTER -> first.scatter(node.index(), node.size());
      case CONCAT -> Node.concat(node.operands().stream().map(this::tangentOf).toList());
      case ADD -> first.plus(tangentOf(node.operand(1)));
      case MULTIPLY ->
          first.times(node.operand(1)).plus(node.operand(0).times(tangentOf(node.operand(1))));
      // A choice can hold a root's argument at zero, where it does not move and the slope is
      // infinite.
      case MAP ->
          node.function().isPartial() && node.isChosen()
              ? first.weighting(slope(node))
              : first.times(slope(node));
      case CHOOSE -> between(node, tangentOf(node.operand(2)), tangentOf(node.operand(3)));
      case DENSE -> first.dense(node.layer());
      case DENSE_BACK -> first.denseBack(node.layer());
    };
  }

  /** The same choice, between other branches. */
  static Node between(Node choice, Node yes, Node no) {
    return yes.isAll(0) && no.isAll(0)
        ? yes
        : choice.operand(0).ifAbove(choice.operand(1), yes, no);
  }

  /** f′(x) for the node y = f(x), in terms of y where that is cheaper. */
  public static Node slope(Node y) {
    Node x = y.operand(0);
    return switch (y.function()) {
      case EXP -> y;
      case LOG -> x.map(Elementwise.RECIPROCAL);
      case SQRT -> y.map(Elementwise.RECIPROCAL).times(0.5);
      case RECIPROCAL -> y.times(y).times(-1);
      case TANH -> y.times(y).times(-1).plus(1);
      case LOGISTIC -> y.minus(y.times(y));
      case STEP, ALTERNATING -> Node.filled(y.size(), 0);
      case ERF -> x.times(x).times(-1).map(Elementwise.EXP).times(2 / Math.sqrt(Math.PI));
      case ERFC -> x.times(x).times(-1).map(Elementwise.EXP).times(-2 / Math.sqrt(Math.PI));
      case INVERSE_ERFC -> y.times(y).map(Elementwise.EXP).times(-Math.sqrt(Math.PI) / 2);
    };
  }
}
