package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;

/**
 * A model's equations at one point, each part flattened with the last axis fastest.
 *
 * @param flow of the values, followed by the conditions that clear the markets
 * @param conservedSlopes the gradient in g of each entry of {@code conserved}
 * @param stocks the totals that prices hold at zero
 * @param switchShifts for each aggregate state, the change in g on a switch into it; empty if g
 *     never jumps at a switch
 * @param speed the rate of leaving the current state, relative to that at the centre of the bounds
 * @param motions in the order of {@link Diffusion}
 * @param prices how many of the flow's entries are markets' conditions
 */
public record Terms(
    Node flow,
    Node drift,
    Node observables,
    Node details,
    Node nonNegative,
    Node conserved,
    List<Node> conservedSlopes,
    List<Jump> jumps,
    List<Stock> stocks,
    List<Node> switchShifts,
    Node speed,
    int prices,
    List<Motion> motions) {
  /** F in the form e·dx/dt = F(x), which every method solves. See {@link Unknowns#inertia}. */
  public Node field() {
    return Node.concat(List.of(flow, restoringDrift()));
  }

  /**
   * F − e·dx/dt on the rows of the values and the prices, given the values' expected change a year.
   */
  public Node residual(Node change) {
    return flow.plus(
        change.times(
            Node.constant(Vectors.tabulate(flow.size(), e -> e < flow.size() - prices ? 1 : 0))));
  }

  /** The markets' conditions, without the graph of the values' flows. */
  public Node markets() {
    return flow.op() == Node.Op.CONCAT
            && flow.operand(0).size() == flow.size() - prices
            && flow.operands().size() == 2
        ? flow.operand(1)
        : flow.slice(flow.size() - prices, prices);
  }

  /** A linear function of g, its gradient, and the sum of its terms' sizes. */
  public record Stock(Node excess, Node slope, Node gross) {}

  /** A Brownian motion, which moves one cell by size·dB. */
  public record Motion(int cell, Node size) {}

  /** One jump: its yearly rate, and the change in the distribution. */
  public record Jump(Node rate, Node shift) {}

  /**
   * The drift plus a pull back to each conserved total. It has the same steady states, but each
   * conserved total's zero eigenvalue is now negative, so Newton's method works and stability can
   * be read off.
   */
  public Node restoringDrift() {
    Node restoring = drift;
    for (int total = 0; total < conserved.size(); total++) {
      Node slope = conservedSlopes.get(total);
      Node excess =
          conserved.slice(total, 1).times(slope.times(slope).total().map(Elementwise.RECIPROCAL));
      restoring = restoring.minus(slope.times(excess.repeat(slope.size())));
    }
    return restoring;
  }

  /** Entries by their position among the observables and then the details. */
  public Node series(int[] positions) {
    // Details are large, and a graph that names none of them need not compute them.
    boolean anyDetail = Arrays.stream(positions).anyMatch(at -> at >= observables.size());
    return (anyDetail ? Node.concat(List.of(observables, details)) : observables).select(positions);
  }

  /** The shifts at a switch, with a weight on each destination. */
  public Node switchShift(Node weights) {
    Node sum = Node.filled(drift.size(), 0);
    for (int z = 0; z < switchShifts.size(); z++) {
      sum = sum.plus(switchShifts.get(z).times(weights.slice(z, 1).repeat(drift.size())));
    }
    return sum;
  }

  /** The drift, plus the shifts at the given rates of switching into each state. */
  public Node expectedChange(Node switchingRates) {
    return drift.plus(switchShift(switchingRates));
  }
}
