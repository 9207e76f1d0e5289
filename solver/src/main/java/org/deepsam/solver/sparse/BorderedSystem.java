package org.deepsam.solver.sparse;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Band;
import org.deepsam.solver.algebra.BandedFactors;
import org.deepsam.solver.algebra.Sparse;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Node;

/**
 * The form e·dx/dt = F(x) with its unknowns in three parts: the many values v, the many cells g,
 * and a small border y of the prices, the shocks, the long sums and any single value or state that
 * touches many equations. No flow of v depends on g but through y, so the two large blocks can be
 * factored apart. Safe for many threads.
 */
public final class BorderedSystem {
  /** Besides the shocks and the chain's states. */
  private static final int LARGEST_BORDER = 48;

  /** An unknown that enters more equations belongs to the border. */
  private static final int MOST_NEIGHBOURS = 60;

  /** Of one block's factors, which then take 800 MB. */
  private static final long MOST_ENTRIES = 100_000_000;

  /** A sum of fewer terms stays in its equation, and so does a longer vector of sums. */
  private static final int LONG_SUM = 16;

  private static final int MOST_SUMS_AT_ONCE = 24;

  /** A wider band costs more than explicit steps would. */
  private static final int NARROW_BAND = 12;

  final CutGraph graph;
  final Node flow;
  final Node drift;
  private final Node field;
  final double[] inertia;
  final int[] v;
  final int[] g;
  final int[] y;
  final Band valueBand;
  final Band cellBand;

  private BorderedSystem(
      CutGraph graph,
      Node field,
      Node flow,
      Node drift,
      double[] inertia,
      boolean[] border,
      Sparse pattern) {
    this.graph = graph;
    this.field = field;
    this.flow = flow;
    this.drift = drift;
    this.inertia = inertia;
    v = IntStream.range(0, inertia.length).filter(e -> !border[e] && inertia[e] < 0).toArray();
    g = IntStream.range(0, inertia.length).filter(e -> !border[e] && inertia[e] > 0).toArray();
    y = IntStream.range(0, inertia.length).filter(e -> border[e]).toArray();
    valueBand = Band.of(pattern.select(v, v));
    cellBand = Band.of(pattern.select(g, g));
  }

  /**
   * Empty if the economy is too small to gain, or has not this shape.
   *
   * @param x the economy's unknowns, and then any further cells that the drift covers
   */
  public static Optional<BorderedSystem> of(
      Economy economy, Node x, Node free, Node flow, Node drift) {
    if (!economy.methods().sparse()) {
      return Optional.empty();
    }
    Node field = Node.concat(List.of(flow, drift));
    CutGraph graph = new CutGraph(field, x, free);
    double[] own = economy.unknowns().inertia();
    double[] inertia =
        Vectors.tabulate(graph.size(), e -> e < own.length ? own[e] : e < x.size() ? 1 : 0);
    int firstShock = economy.valueCount() + economy.unknowns().ownCells();
    return (graph.size() - x.size() > LARGEST_BORDER
            ? Optional.<Sparse>empty()
            : graph.pattern(field))
        .map(
            pattern ->
                new BorderedSystem(
                    graph,
                    field,
                    flow,
                    drift,
                    inertia,
                    border(pattern, inertia, firstShock),
                    pattern))
        .filter(
            system ->
                system.y.length <= LARGEST_BORDER + x.size() - firstShock
                    && system.v.length > 0
                    && system.g.length > LARGEST_BORDER
                    && Math.max(system.valueBand.entries(), system.cellBand.entries())
                        <= MOST_ENTRIES
                    && BandedFactors.isAvailable());
  }

  /** With the aggregate state held at the given weights. */
  public static Optional<BorderedSystem> inState(Economy economy, double[] stateWeights) {
    if (!economy.methods().sparse()) {
      return Optional.empty();
    }
    Node x = Node.input(economy.unknowns().size());
    Node free = Node.input(economy.bounds().size());
    Terms terms = economy.terms(x, Node.constant(stateWeights), free);
    return of(economy, x, free, terms.flow(), terms.restoringDrift());
  }

  /** Empty unless agents move only between cells so near that paths can take implicit steps. */
  public static Optional<BorderedSystem> narrow(Economy economy) {
    return inState(economy, economy.stationary().shares())
        .filter(system -> system.cellBandWidth() <= NARROW_BAND && !economy.isFinite());
  }

  public static boolean isLongSum(Node node) {
    return node.op() == Node.Op.SCATTER
        && node.size() <= MOST_SUMS_AT_ONCE
        && node.operand(0).size() >= LONG_SUM * node.size();
  }

  /** The positions in the distribution of the many cells, in the order of their band. */
  public int[] bandedCells() {
    int[] cells = new int[g.length];
    IntStream.range(0, g.length).forEach(k -> cells[cellBand.places()[k]] = g[k] - flow.size());
    return cells;
  }

  public int cellBandWidth() {
    return cellBand.width();
  }

  private static boolean[] border(Sparse pattern, double[] inertia, int firstShock) {
    int[] neighbours = new int[inertia.length];
    pattern.forEach((row, column, value) -> neighbours[column]++);
    boolean[] border = new boolean[inertia.length];
    for (int e = 0; e < border.length; e++) {
      border[e] = inertia[e] == 0 || e >= firstShock || neighbours[e] > MOST_NEIGHBOURS;
    }
    pattern.forEach(
        (row, column, value) ->
            border[column] |= !border[row] && inertia[row] < 0 && inertia[column] > 0);
    return border;
  }

  /** x, followed by the long sums that it gives. */
  public double[] withSums(double[] x, double[] parameters) {
    return graph.withSums(x, parameters);
  }

  double[] residual(double[] point, double[] parameters) {
    CutGraph.Pass pass = graph.at(point, parameters);
    return Vectors.concat(pass.value(field), pass.sumErrors());
  }

  Sparse jacobian(double[] point, double[] parameters) {
    return graph.at(point, parameters).jacobian(field, column -> true, true);
  }

  /** Of x alone. */
  public int unknowns() {
    return field.size();
  }
}
