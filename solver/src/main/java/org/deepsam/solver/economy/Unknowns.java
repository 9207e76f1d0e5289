package org.deepsam.solver.economy;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Model;

/** The layout of x: the values, then the prices, then the cells of the distribution. */
public final class Unknowns {
  final List<Axis> valueAxes;
  final List<Axis> cellAxes;
  final Optional<List<Axis>> priceAxes;
  private final Node guessValues;
  private final double[] guessCells;
  final int prices;

  Unknowns(Model model) {
    Tensor values = model.guessValues();
    Tensor cells = model.guessDistribution();
    Optional<Tensor> guessPrices = model.guessPrices();
    valueAxes = values.axes();
    cellAxes = cells.axes();
    priceAxes = guessPrices.map(Tensor::axes);
    prices = priceAxes.map(Shapes::size).orElse(0);
    guessValues = Economy.flatten(Stream.concat(Stream.of(values), guessPrices.stream()).toList());
    guessCells = Node.of(cells).values();
  }

  public int size() {
    return guessValues.size() + guessCells.length;
  }

  /** The model's guess of the values, then of the prices. */
  Node guessValues() {
    return guessValues;
  }

  public double[] guessCells() {
    return guessCells.clone();
  }

  /** The e of e·dx/dt = F(x): −1 for a value, which looks ahead, 0 for a price and 1 for a cell. */
  public double[] inertia() {
    int values = guessValues.size();
    return Vectors.tabulate(size(), e -> e >= values ? 1 : e < values - prices ? -1 : 0);
  }

  /** A factor for each value, and one for each price. */
  public Node valueFactors(Tensor tensor) {
    return Node.concat(List.of(Node.of(tensor.expand(valueAxes)), Node.filled(prices, 1)));
  }

  public Node flatCells(Tensor tensor) {
    return Node.of(tensor.expand(cellAxes));
  }

  /** The size of the distribution in the model's own units, if that is far from one; else one. */
  public double massUnit() {
    return Vectors.unit(guessCells);
  }
}
