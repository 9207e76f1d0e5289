package org.deepsam.solver.economy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;

/** Shows flat nodes to a model as tensors over its own axes. */
class GraphPoint implements Point {
  final Economy economy;
  private final Node values;
  private final Node distribution;
  private final Node population;
  private final Node state;
  private final Node free;
  private final Map<String, List<Node>> shocks = new HashMap<>();

  GraphPoint(
      Economy economy, Node values, Node distribution, Node population, Node state, Node free) {
    this.economy = economy;
    this.values = values;
    this.distribution = distribution;
    this.population = population;
    this.state = state;
    this.free = free;
  }

  @Override
  public Tensor values() {
    return values.slice(0, values.size() - economy.priceCount()).over(economy.valueAxes());
  }

  @Override
  public Tensor prices() {
    int count = economy.priceCount();
    return economy
        .unknowns()
        .priceAxes
        .map(values.slice(values.size() - count, count)::over)
        .orElseGet(Point.super::prices);
  }

  @Override
  public Tensor distribution() {
    return economy.unknowns().own(distribution);
  }

  @Override
  public Tensor population() {
    return economy.unknowns().own(population);
  }

  /** The distribution and the shocks. */
  public Node cells() {
    return distribution;
  }

  @Override
  public Tensor shock(String name, Tensor sd, Tensor reversion) {
    int position = economy.unknowns().shockNames.indexOf(name);
    if (position < 0 || !sd.axes().isEmpty() || !reversion.axes().isEmpty()) {
      throw new IllegalArgumentException(
          "the shock "
              + name
              + " must be named at every point, and its size and reversion must be single numbers");
    }
    shocks.putIfAbsent(name, List.of(Node.of(sd), Node.of(reversion)));
    return economy.unknowns().shocks(distribution).slice(position, 1).over(List.of()).times(sd);
  }

  /** Once the equations have been built at this point. */
  Node shockSizes() {
    return declared(0);
  }

  Node shockSpeeds() {
    return declared(1);
  }

  private Node declared(int part) {
    return Node.concat(
        economy.unknowns().shockNames.stream()
            .map(name -> Objects.requireNonNull(shocks.get(name), name).get(part))
            .toList());
  }

  /** The free parameters. */
  public Node free() {
    return free;
  }

  @Override
  public Tensor parameter(Parameter parameter) {
    int position = economy.bounds().names().indexOf(parameter.name());
    return position < 0
        ? Tensor.of(economy.fixedValue(parameter))
        : free.slice(position, 1).over(List.of());
  }

  @Override
  public Tensor current(Tensor byState) {
    Axis states = economy.model().states().axis();
    if (!byState.axes().contains(states)) {
      return byState;
    }
    // Another state's entry may be infinite.
    Node weights = Node.of(state.over(List.of(states)).expand(byState.axes()));
    return weights.weighting(Node.of(byState)).over(byState.axes()).sum(states);
  }
}
