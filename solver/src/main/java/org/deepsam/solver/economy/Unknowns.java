package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Model;

/**
 * The layout of x: the values, then the prices, then the cells, which are the model's own and then
 * its Ornstein-Uhlenbeck shocks.
 */
public final class Unknowns {
  final List<Axis> valueAxes;
  final List<Axis> cellAxes;
  final Optional<List<Axis>> priceAxes;
  private final Node guessValues;
  private final double[] guessCells;
  final int prices;
  final List<String> shockNames;
  private final int shown;

  Unknowns(Model model) {
    Tensor values = model.guessValues();
    Tensor cells = model.guessDistribution();
    Optional<Tensor> guessPrices = model.guessPrices();
    valueAxes = values.axes();
    cellAxes = cells.axes();
    priceAxes = guessPrices.map(Tensor::axes);
    prices = priceAxes.map(Shapes::size).orElse(0);
    guessValues = Economy.flatten(Stream.concat(Stream.of(values), guessPrices.stream()).toList());
    shockNames = ShockNames.of(model);
    guessCells = Vectors.concat(Node.of(cells).values(), new double[shockNames.size()]);
    shown = model instanceof WrittenModel written && !written.hasCells() ? 0 : ownCells();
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

  public int ownCells() {
    return guessCells.length - shockNames.size();
  }

  /** The model's own cells, as it sees them. */
  public Tensor own(Node cells) {
    return cells.slice(0, ownCells()).over(cellAxes);
  }

  public Node shocks(Node cells) {
    return cells.slice(ownCells(), shockNames.size());
  }

  /** All the cells, from the model's own and the shocks. */
  public Node cells(Tensor own, Node shocks) {
    return Node.concat(List.of(Node.of(own.expand(cellAxes)), shocks));
  }

  /** How many numbers a user's distribution has. */
  public int shownCells() {
    return shown;
  }

  /** All the cells, from a user's distribution and the shocks in standard deviations. */
  public double[] cells(double[] distribution, double[] shocks) {
    return Vectors.concat(
        Arrays.copyOf(distribution, ownCells()), Arrays.copyOf(shocks, shockNames.size()));
  }

  /** The size of the distribution in the model's own units, if that is far from one; else one. */
  public double massUnit() {
    return Vectors.unit(guessCells);
  }
}
