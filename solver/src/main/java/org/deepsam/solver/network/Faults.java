package org.deepsam.solver.network;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.ConstraintUnits;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;

/** What can go wrong at a point of a path, as a short vector that is zero when nothing does. */
public final class Faults {
  /** Room for single-precision rounding. */
  private static final double NEGATIVE_SLACK = 1e-6;

  private static final double CONSERVATION_SLACK = 1e-4;

  /** Of a stock's gross positions. A learned price clears it only as well as it is learned. */
  private static final double CLEARING_SLACK = 0.01;

  /** For signs and totals alike, in double precision. */
  private static final double PLAIN_SLACK = 1e-5;

  private final List<Fault> causes = new ArrayList<>();
  private final Node node;

  public Faults(LoadedNetwork network, Terms terms) {
    this(network.economy(), terms, network.regionExcess(), NEGATIVE_SLACK, CONSERVATION_SLACK);
  }

  /** Feasibility alone, in double precision: there is no region to leave. */
  public Faults(Economy economy, Terms terms) {
    this(economy, terms, Node.constant(0), PLAIN_SLACK, PLAIN_SLACK);
  }

  private Faults(
      Economy economy, Terms terms, Node regionExcess, double signSlack, double totalSlack) {
    Node belowZero = Node.constant(ConstraintUnits.of(economy)).times(signSlack);
    double offTotal = totalSlack * economy.unknowns().massUnit();
    List<Node> parts = new ArrayList<>();
    for (String name : economy.nonNegative().shapes().keySet()) {
      causes.add(Fault.infeasible("negative " + name));
      parts.add(
          Node.of(
              economy
                  .nonNegative()
                  .pick(name, terms.nonNegative())
                  .negate()
                  .minus(economy.nonNegative().pick(name, belowZero))
                  .atLeast(0)
                  .sum()));
    }
    for (String name : economy.conserved().shapes().keySet()) {
      causes.add(Fault.infeasible(name + " not conserved"));
      parts.add(
          Node.of(
              economy
                  .conserved()
                  .pick(name, terms.conserved())
                  .pow(2)
                  .minus(offTotal * offTotal)
                  .atLeast(0)
                  .sum()));
    }
    for (Terms.Stock stock : terms.stocks()) {
      causes.add(Fault.infeasible("a market does not clear"));
      parts.add(
          stock
              .excess()
              .abs()
              .minus(stock.gross().times(CLEARING_SLACK))
              .plus(-offTotal)
              .positivePart());
    }
    causes.add(Fault.OUTSIDE_REGION);
    parts.add(regionExcess);
    node = Node.concat(parts);
  }

  public Node node() {
    return node;
  }

  /**
   * After each run of the builder's program, gives the first fault of each lane that has one, in
   * the order of the lanes.
   */
  public Supplier<Map<Integer, Fault>> watch(ProgramBuilder builder) {
    Matrix value = builder.output(node);
    return () -> byLane(value);
  }

  private Map<Integer, Fault> byLane(Matrix value) {
    double[] block = value.toArray();
    Map<Integer, Fault> found = new TreeMap<>();
    if (Vectors.maxAbs(block) != 0) {
      IntStream.range(0, value.columns())
          .forEach(lane -> in(block, lane).ifPresent(cause -> found.put(lane, cause)));
    }
    return found;
  }

  /** The first fault of one lane, given the node's value as a row-major block. */
  public Optional<Fault> in(double[] block, int lane) {
    int lanes = block.length / causes.size();
    for (int fault = 0; fault < causes.size(); fault++) {
      double size = block[fault * lanes + lane];
      if (size != 0) {
        return Optional.of(Double.isFinite(size) ? causes.get(fault) : Fault.DIVERGED);
      }
    }
    return Optional.empty();
  }
}
