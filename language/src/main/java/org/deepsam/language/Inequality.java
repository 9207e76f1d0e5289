package org.deepsam.language;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.solver.graph.Arithmetic;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;

/** The Gini coefficient, quantiles and top shares of a quantity under some masses. */
final class Inequality {
  /** A quantity that moves is ranked by comparing every pair of its cells. */
  private static final int MAX_MOVING_CELLS = 400;

  /** A moving quantity's quantile is its mean over this share of the mass on either side. */
  private static final double WINDOW = 0.005;

  private final Axis cell;
  private final Tensor x;

  /** Each cell's share of the mass, and the share that ranks before it. */
  private final Tensor share;

  private final Tensor below;

  Inequality(Tensor quantity, Tensor mass) {
    if (quantity.axes().isEmpty() || !mass.axes().containsAll(quantity.axes())) {
      throw new IllegalArgumentException(
          "the quantity must vary along indices of the mass, which is over "
              + Scope.show(mass.axes()));
    }
    Axis[] others =
        mass.axes().stream().filter(axis -> !quantity.axes().contains(axis)).toArray(Axis[]::new);
    Node values = Node.of(quantity);
    Node shares =
        Node.of(
            (others.length == 0 ? mass : mass.sum(others))
                .over(mass.sum())
                .expand(quantity.axes()));
    cell = Axis.of("cell", values.size());
    if (values.isConstant()) {
      int[] order =
          IntStream.range(0, values.size())
              .boxed()
              .sorted(Comparator.comparingDouble(e -> values.values()[e]))
              .mapToInt(Integer::intValue)
              .toArray();
      x = values.select(order).over(List.of(cell));
      share = shares.select(order).over(List.of(cell));
      below = runningSum(share, cell).minus(share);
    } else {
      if (values.size() > MAX_MOVING_CELLS) {
        throw new IllegalArgumentException(
            "a quantity that changes over time may have at most "
                + MAX_MOVING_CELLS
                + " cells here");
      }
      Axis other = cell.alias("other cell");
      x = values.over(List.of(cell));
      share = shares.over(List.of(cell));
      Tensor gap = x.minus(x.rename(cell, other));
      // Ties rank by position.
      Tensor earlier = Tensor.tabulate(cell, other, (k, l) -> l < k ? 1 : 0);
      below =
          earlier
              .times(gap.negate().isPositive().complement())
              .plus(earlier.complement().times(gap.isPositive()))
              .times(share.rename(cell, other))
              .sum(other);
    }
  }

  /** Each entry plus all before it, by doubling shifts. */
  static Tensor runningSum(Tensor x, Axis axis) {
    Tensor sum = x;
    for (int shift = 1; shift < axis.size(); shift *= 2) {
      int by = shift;
      sum = sum.plus(sum.take(axis, axis, k -> k - by));
    }
    return sum;
  }

  Tensor gini() {
    return share
        .times(x)
        .times(below.times(2).plus(share).minus(1))
        .sum()
        .over(share.times(x).sum());
  }

  Tensor topShare(double top) {
    return massAbove(1 - top).times(x).sum().over(share.times(x).sum());
  }

  /** On a grid, the distribution function is interpolated between nodes. */
  Tensor quantile(double rank) {
    if (!Node.of(x).isConstant()) {
      double reach = Math.min(WINDOW, Math.min(rank, 1 - rank));
      return massAbove(rank - reach).minus(massAbove(rank + reach)).times(x).sum().over(2 * reach);
    }
    Tensor steps = x.minus(x.take(cell, cell, k -> Math.max(0, k - 1)));
    // A far cell's share may be all but zero.
    Tensor width = share.atLeast(0).plus(1e-12);
    return x.at(cell, 0)
        .plus(
            steps
                .times(
                    Arithmetic.min(below.negate().plus(rank).over(width).atLeast(0), Tensor.of(1)))
                .sum());
  }

  /** Of each cell's share, the part that ranks above a point. */
  private Tensor massAbove(double rank) {
    return below.plus(share).minus(rank).atLeast(0).minus(below.minus(rank).atLeast(0));
  }
}
