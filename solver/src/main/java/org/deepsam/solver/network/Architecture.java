package org.deepsam.solver.network;

import java.util.ArrayList;
import java.util.List;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;

/** The widths of the hidden layers, and their activation. */
public record Architecture(List<Integer> hidden, String activation) {
  public static final List<String> ACTIVATIONS = List.of("gelu", "tanh");

  /** No network at all. */
  static final Architecture NONE = new Architecture(List.of(), "none");

  int layerCount() {
    return hidden.isEmpty() ? 0 : hidden.size() + 1;
  }

  /** Each layer's last input is the constant one, which carries the bias. */
  List<Layer> layers(int inputs, int outputs) {
    List<Layer> layers = new ArrayList<>();
    int width = inputs;
    for (int next : hidden) {
      layers.add(new Layer(layers.size(), width + 1, next));
      width = next;
    }
    layers.add(new Layer(layers.size(), width + 1, outputs));
    return layers.subList(0, layerCount());
  }

  /** The last layer's input. */
  Node embed(List<Layer> layers, Node input) {
    Node signal = Node.concat(List.of(input, Node.constant(1)));
    for (Layer layer : layers.subList(0, hidden.size())) {
      signal = Node.concat(List.of(activate(signal.dense(layer)), Node.constant(1)));
    }
    return signal;
  }

  private Node activate(Node x) {
    if (activation.equals("tanh")) {
      return x.map(Elementwise.TANH);
    }
    // The logistic form of GELU (Hendrycks and Gimpel, 2016).
    return x.times(x.times(1.702).map(Elementwise.LOGISTIC));
  }
}
