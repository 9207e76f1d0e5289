package org.deepsam.solver.solution;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.economy.AnchorInput;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBox;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;

/**
 * The graph of the master equation with a network for v. One pass gives every value in every
 * aggregate state, as a scaled departure from the anchor.
 */
public final class MasterEquation {
  /**
   * The equation in one aggregate state.
   *
   * @param weightedResidual the residual in the units that training and the certificate use
   */
  public record InState(Node values, Terms terms, Node residual, Node weightedResidual) {}

  private final Economy economy;
  private final AnchorInput anchor;
  private final Node departure;
  private final Node features;
  private final List<Layer> layers;
  private final List<Node> shifts;

  public MasterEquation(Economy economy, Architecture architecture) {
    this.economy = economy;
    anchor = new AnchorInput(economy);
    departure = Node.input(economy.cellCount());
    features =
        Economy.flatten(
            economy.model().features(departure.over(economy.distributionAxes()), anchor));
    ParameterBox box = economy.box();
    Node centred =
        anchor
            .free()
            .minus(Node.constant(box.centre()))
            .times(Node.constant(Vectors.tabulate(box.size(), p -> 2 / box.width(p))));
    Node input = Node.concat(List.of(features, centred));
    int n = economy.valueCount();
    layers = architecture.layers(input.size(), economy.stateCount() * n);
    Node output = architecture.apply(layers, input);
    shifts =
        IntStream.range(0, economy.stateCount()).mapToObj(z -> output.slice(z * n, n)).toList();
  }

  /** The state is one-hot: a constant, or an input if lanes differ. */
  public InState in(Node state) {
    return in(state, departure);
  }

  /** With the values read at {@link #departure}, and everything else at {@code live}. */
  public InState in(Node state, Node live) {
    Node scale = economy.flatValues(economy.model().valueScale(anchor));
    Node shift = mix(state);
    Node values = Node.of(anchor.values()).plus(scale.times(shift));
    Terms terms =
        economy.terms(values, Node.of(anchor.distribution()).plus(live), state, anchor.free());
    Node change = ForwardMode.tangent(shift, departure, terms.drift()).plus(mix(generator(state)));
    Node residual = terms.flow().plus(scale.times(change));
    return new InState(values, terms, residual, residual.times(residualWeight()));
  }

  public InState in(int state) {
    return in(Node.constant(Vectors.oneHot(economy.stateCount(), state)));
  }

  public Node residualWeight() {
    return economy.flatValues(economy.model().residualWeight(anchor));
  }

  /** Σ_z weights_z · shift_z. */
  private Node mix(Node weights) {
    return IntStream.range(0, shifts.size())
        .mapToObj(z -> shifts.get(z).times(weights.slice(z, 1).repeat(economy.valueCount())))
        .reduce(Node::plus)
        .orElseThrow();
  }

  /** The current state's row of the chain's generator. */
  private Node generator(Node state) {
    int count = economy.stateCount();
    Node row = Node.filled(count, 0);
    for (int z = 0; z < count; z++) {
      int from = z;
      double[] rates = Vectors.tabulate(count, to -> economy.switchingRate(from, to));
      rates[from] = -Arrays.stream(rates).sum();
      row = row.plus(state.slice(from, 1).repeat(count).times(Node.constant(rates)));
    }
    return row;
  }

  public Economy economy() {
    return economy;
  }

  public AnchorInput anchor() {
    return anchor;
  }

  /** The input g − g_anchor. Keeping the difference spares single precision from cancellation. */
  public Node departure() {
    return departure;
  }

  public Node features() {
    return features;
  }

  public List<Layer> layers() {
    return layers;
  }
}
