package org.deepsam.solver.economy;

import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;

/** The graph input that holds a {@link SteadyState#packed} steady state in each lane. */
public final class SteadyStateInput extends GraphPoint implements Anchor {
  private final Node node;

  public SteadyStateInput(Economy economy) {
    this(economy, Node.input(plainSize(economy)));
  }

  /** With the values by state, and the point's own slope. */
  public static SteadyStateInput complete(Economy economy) {
    return new SteadyStateInput(
        economy,
        Node.input(
            plainSize(economy)
                + economy.stateCount() * economy.valueCount()
                + ownSlopeSize(economy)));
  }

  /**
   * Of how many of the last cells each point has its own slopes. Those of the shocks change with
   * their sizes and speeds.
   */
  public static int cellsWithOwnSlopes(Economy economy) {
    return economy.methods().localSlopes()
        ? economy.cellCount()
        : economy.bounds().size() == 0 ? 0 : economy.diffusion().shockNames().size();
  }

  public static int ownSlopeSize(Economy economy) {
    return cellsWithOwnSlopes(economy) * economy.valueCount();
  }

  private SteadyStateInput(Economy economy, Node node) {
    super(
        economy,
        node.slice(0, economy.valueCount()),
        node.slice(economy.valueCount(), economy.cellCount()),
        node.slice(economy.valueCount(), economy.cellCount()),
        Node.constant(economy.stationary().shares()),
        node.slice(unknowns(economy), economy.bounds().size()));
    this.node = node;
  }

  private static int unknowns(Economy economy) {
    return economy.valueCount() + economy.cellCount();
  }

  private static int plainSize(Economy economy) {
    return unknowns(economy) + economy.bounds().size() + economy.observables().size();
  }

  /** The values and the prices. */
  public Node flatValues() {
    return node.slice(0, economy.valueCount());
  }

  public Node valuesByState() {
    return node.slice(plainSize(economy), economy.stateCount() * economy.valueCount());
  }

  public Node slope() {
    int from = plainSize(economy) + valuesByState().size();
    return node.slice(from, node.size() - from);
  }

  public Node node() {
    return node;
  }

  @Override
  public Tensor observable(String name) {
    int count = economy.observables().size();
    return economy.observables().pick(name, node.slice(plainSize(economy) - count, count));
  }
}
