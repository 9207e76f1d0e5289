package org.deepsam.solver.graph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** The gradient of seed·output, with the seed held constant. */
public final class ReverseMode {
  /** One use of a layer. It adds Σ_lanes input ⊗ adjoint to that layer's gradient. */
  public record LayerUse(Layer layer, Node input, Node adjoint) {}

  private final Map<Node, Node> adjoints = new HashMap<>();
  private final List<LayerUse> layerUses = new ArrayList<>();

  /** The nodes that reach the output by some way that is not a branch of a choice. */
  private final Set<Node> alwaysRead = new HashSet<>();

  public ReverseMode(Node output, Node seed) {
    adjoints.put(output, seed);
    alwaysRead.add(output);
    List<Node> order = Node.inOrder(List.of(output));
    Collections.reverse(order);
    for (Node node : order) {
      Node adjoint = adjoints.get(node);
      if (adjoint != null) {
        propagate(node, adjoint);
      }
    }
  }

  public Node gradient(Node input) {
    return adjoints.getOrDefault(input, Node.filled(input.size(), 0));
  }

  public List<LayerUse> layerUses() {
    return layerUses;
  }

  private void propagate(Node node, Node adjoint) {
    if (alwaysRead.contains(node) && node.op() != Node.Op.CHOOSE) {
      alwaysRead.addAll(node.operands());
    }
    // In a branch that is not taken the adjoint is zero, and the factor need not be a number.
    UnaryOperator<Node> times = alwaysRead.contains(node) ? adjoint::times : adjoint::weighting;
    switch (node.op()) {
      case INPUT, CONSTANT -> {}
      case SELECT -> add(node.operand(0), adjoint.scatter(node.index(), node.operand(0).size()));
      case SCATTER -> add(node.operand(0), adjoint.select(node.index()));
      case CONCAT -> {
        int from = 0;
        for (Node part : node.operands()) {
          add(part, adjoint.slice(from, part.size()));
          from += part.size();
        }
      }
      case ADD -> node.operands().forEach(term -> add(term, adjoint));
      case MULTIPLY -> {
        add(node.operand(0), times.apply(node.operand(1)));
        add(node.operand(1), times.apply(node.operand(0)));
      }
      case MAP ->
          add(
              node.operand(0),
              node.function().isPartial() && node.isChosen()
                  ? adjoint.weighting(ForwardMode.slope(node))
                  : times.apply(ForwardMode.slope(node)));
      case CHOOSE -> {
        Node zero = Node.filled(node.size(), 0);
        add(node.operand(2), ForwardMode.between(node, adjoint, zero));
        add(node.operand(3), ForwardMode.between(node, zero, adjoint));
      }
      case DENSE -> {
        layerUses.add(new LayerUse(node.layer(), node.operand(0), adjoint));
        add(node.operand(0), adjoint.denseBack(node.layer()));
      }
      case DENSE_BACK -> {
        layerUses.add(new LayerUse(node.layer(), adjoint, node.operand(0)));
        add(node.operand(0), adjoint.dense(node.layer()));
      }
    }
  }

  private void add(Node node, Node contribution) {
    if (!node.isConstant() && !contribution.isAll(0)) {
      adjoints.merge(node, contribution, Node::plus);
    }
  }
}
