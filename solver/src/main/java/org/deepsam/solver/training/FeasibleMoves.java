package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Parallel;
import org.deepsam.common.Pool;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.ConstraintUnits;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Layout;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.paths.Batch;

/** Moves distributions as far as the model's constraints and totals allow, under some policy. */
final class FeasibleMoves {
  private static final int HALVINGS = 8;
  private static final int CENTRES_A_THREAD = 2048;
  private static final double ROUNDING = 1e-6;

  /** Times the upper quartile of the mean squared residuals. */
  private static final double OUTLIER_FACTOR = 30;

  private static final double HARMLESS_RESIDUAL = 0.1;

  /** A mass loses at most this share in one move. */
  private static final double LARGEST_FALL = 0.4;

  /**
   * One move changes a positive aggregate by at most this factor. Noise that is small for each cell
   * of employment can double unemployment, and waste the network on states that never come.
   */
  private static final double LARGEST_FACTOR = 1.4;

  private final Economy economy;
  private final Pool<BatchFunction> room;
  private final BatchFunction totals;
  private final Supplier<BatchFunction> residuals;
  private final Map<SteadyState, Dense> slopes = new HashMap<>();
  private final boolean[] masses;
  private final double slack;
  private final double harmless;
  private final double[] units;
  private final int[] aggregates;

  /** {@code masses} marks the cells that are never negative. */
  FeasibleMoves(LoadedNetwork policy, boolean[] masses) {
    economy = policy.economy();
    this.masses = masses;
    // The first-order solution's residual has no scale yet.
    harmless = policy.equation().layers().isEmpty() ? 0 : HARMLESS_RESIDUAL;
    slack = ROUNDING * economy.unknowns().massUnit();
    units = ConstraintUnits.of(economy);
    // Without shocks, the moves are all that leads away from the steady state.
    aggregates = economy.hasShocks() ? findAggregates() : new int[0];
    MasterEquation equation = policy.equation();
    Node state = Node.input(economy.stateCount());
    MasterEquation.InState at = equation.in(state);
    Terms terms = at.terms();
    List<Node> inputs = List.of(equation.steady().node(), equation.departure(), state);
    // The last entry is no constraint: it shows equations that are not a number.
    Node finite = Node.concat(List.of(terms.flow(), terms.drift())).total();
    residuals =
        () ->
            new BatchFunction(
                policy.builder(Batch.LANES), inputs, at.scaledResidual().meanSquare());
    Node left = Node.concat(List.of(terms.nonNegative(), terms.observables(), finite));
    room = new Pool<>(() -> new BatchFunction(policy.builder(Batch.LANES), inputs, left));
    totals =
        new BatchFunction(
            policy.builder(1),
            inputs,
            Node.concat(
                Stream.concat(
                        terms.conservedSlopes().stream(),
                        terms.stocks().stream().map(Terms.Stock::slope))
                    .toList()));
  }

  /**
   * How far each constraint is from binding, then the observables, and a number that is finite if
   * the equations are.
   */
  private List<double[]> room(List<Centre> centres) {
    return Parallel.map(
            ListUtils.partition(centres, CENTRES_A_THREAD),
            part ->
                room.use(function -> function.apply(Centre.asInputs(part, economy.stateCount()))))
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  List<Boolean> areFeasible(List<Centre> centres) {
    return room(centres).stream().map(left -> keepsHalf(new double[left.length], left)).toList();
  }

  /**
   * Whether each sample's residual is like the others'. Where it is far larger, as near a pole of
   * marginal utility, the policy is no guide yet, and the sample would only upset training.
   */
  List<Boolean> areOrdinary(List<Centre> centres) {
    double[] squares =
        residuals.get().apply(Centre.asInputs(centres, economy.stateCount())).stream()
            .mapToDouble(square -> square[0])
            .toArray();
    double limit = Math.max(harmless, OUTLIER_FACTOR * StatUtils.percentile(squares, 75));
    return Arrays.stream(squares).mapToObj(square -> square <= limit).toList();
  }

  private boolean keepsHalf(double[] before, double[] after) {
    for (int e = 0; e < units.length; e++) {
      if (!(after[e] >= before[e] / 2 - ROUNDING * units[e])) {
        return false;
      }
    }
    return Double.isFinite(after[after.length - 1]);
  }

  private static boolean staysNear(double[] before, double[] after, int[] entries) {
    return Arrays.stream(entries)
        .allMatch(
            e -> after[e] <= LARGEST_FACTOR * before[e] && after[e] >= before[e] / LARGEST_FACTOR);
  }

  /**
   * The positions of the observables that are single numbers, and of the constraints that are not
   * on single cells.
   */
  private int[] findAggregates() {
    Node values = economy.guessValues();
    Function<double[], double[]> at =
        g ->
            economy
                .terms(
                    values,
                    Node.constant(g),
                    Node.constant(economy.stationary().shares()),
                    Node.constant(economy.bounds().centre()))
                .nonNegative()
                .values();
    double[] guess = economy.unknowns().guessCells();
    // Every cell changes by its own amount, which a constraint on that cell repeats.
    double[] moved =
        Vectors.tabulate(
            guess.length,
            e ->
                guess[e]
                    + 1e-3
                        * economy.unknowns().massUnit()
                        * (1 + Seeds.uniform(0, e))
                        / guess.length);
    double[] cells = Vectors.minus(moved, guess);
    double[] changes = Vectors.minus(at.apply(moved), at.apply(guess));
    Layout observables = economy.observables();
    return IntStream.concat(
            IntStream.range(0, changes.length)
                .filter(
                    e ->
                        Arrays.stream(cells)
                            .noneMatch(cell -> Math.abs(changes[e] / cell - 1) < 1e-7)),
            IntStream.range(0, observables.size())
                .filter(e -> observables.entries().get(e).equals(observables.nameAt(e)))
                .map(e -> changes.length + e))
        .toArray();
  }

  /**
   * Halves each move until every constraint keeps half its room and the aggregates stay near, and
   * drops one that never does.
   */
  List<Centre> apply(List<Centre> centres, Function<Centre, double[]> proposal) {
    List<double[]> before = room(centres);
    int[] positive =
        IntStream.of(aggregates)
            .filter(e -> before.stream().allMatch(left -> left[e] > 0))
            .toArray();
    List<double[]> moves =
        centres.stream().map(centre -> admissible(centre, proposal.apply(centre))).toList();
    List<Centre> moved = new ArrayList<>(centres);
    List<Integer> open = IntStream.range(0, centres.size()).boxed().toList();
    for (int halving = 0; halving <= HALVINGS && !open.isEmpty(); halving++) {
      double share = Math.scalb(1.0, -halving);
      List<Centre> trials =
          open.stream()
              .map(
                  k -> {
                    double[] g = centres.get(k).distribution().clone();
                    Vectors.addScaled(g, share, moves.get(k));
                    return centres.get(k).at(g);
                  })
              .toList();
      List<double[]> after = room(trials);
      List<Integer> tight = new ArrayList<>();
      for (int t = 0; t < trials.size(); t++) {
        if (keepsHalf(before.get(open.get(t)), after.get(t))
            && staysNear(before.get(open.get(t)), after.get(t), positive)) {
          moved.set(open.get(t), trials.get(t));
        } else {
          tight.add(open.get(t));
        }
      }
      open = tight;
    }
    return moved;
  }

  /** The nearest move, relative to each cell's size, that ends on the steady state's totals. */
  private double[] admissible(Centre centre, double[] proposed) {
    double[] g = centre.distribution();
    double[] move =
        Vectors.tabulate(
            g.length, e -> masses[e] ? Math.max(proposed[e], -LARGEST_FALL * g[e]) : proposed[e]);
    Dense rows = slopes.computeIfAbsent(centre.steady(), this::totalsAt);
    if (rows.rows() > 0) {
      double[] end = centre.departure();
      Vectors.addScaled(end, 1, move);
      Vectors.addScaled(
          move,
          -1,
          restoring(
              rows,
              Vectors.tabulate(g.length, e -> Math.abs(g[e]) + (masses[e] ? 0 : slack)),
              rows.times(end)));
    }
    return move;
  }

  /** The least change, relative to each cell's weight, that moves some totals by given amounts. */
  static double[] restoring(Dense totals, double[] weights, double[] amounts) {
    Dense weighted = totals.scaledColumns(weights);
    Dense normal = weighted.times(totals.transpose());
    // The ridge allows for a total that the others imply.
    Dense ridge =
        Dense.diagonal(
            Vectors.tabulate(totals.rows(), t -> 1e-10 * normal.get(t, t) + Double.MIN_NORMAL));
    return weighted.transposeTimes(normal.plus(ridge).solve(amounts));
  }

  private Dense totalsAt(SteadyState steady) {
    int cells = economy.cellCount();
    double[] entries = totals.at(steady.packed(), new double[cells], economy.stationary().shares());
    return Dense.of(entries.length / cells, cells, entries);
  }
}
