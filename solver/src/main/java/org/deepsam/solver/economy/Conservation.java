package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.graph.Node;

/**
 * Tests that a model keeps the totals that it declares. The solver pulls paths back to them, which
 * would hide a leak.
 */
public final class Conservation {
  private static final int LEAST_POINTS = 4;
  private static final int MOST_CELLS_LOOKED_AT = 20_000;
  private static final double ROUNDING = 1e-8;

  /** A total that is not kept, and a sentence on how. */
  public record Leak(String total, String problem) {}

  private Conservation() {}

  /**
   * Looks at the guess and at points around it, in every aggregate state, or in a few if the model
   * is large.
   */
  public static Optional<Leak> firstLeak(Economy economy) {
    SplittableRandom random = Seeds.stream(0, "conservation");
    for (int point = 0;
        point
                < Math.min(
                    Math.max(LEAST_POINTS, economy.stateCount()),
                    1 + MOST_CELLS_LOOKED_AT / economy.cellCount())
            && economy.conserved().size() > 0;
        point++) {
      double noise = point == 0 ? 0 : 0.01;
      UnaryOperator<double[]> shaken =
          x -> Arrays.stream(x).map(entry -> entry * (1 + noise * random.nextGaussian())).toArray();
      Node values = Node.constant(shaken.apply(economy.guessValues().values()));
      Node state =
          Node.constant(Vectors.oneHot(economy.stateCount(), point % economy.stateCount()));
      Node free =
          Node.constant(
              economy.bounds().fromUnit(random.doubles(economy.bounds().size()).toArray()));
      Function<double[], Terms> at = g -> economy.terms(values, Node.constant(g), state, free);
      double[] g = shaken.apply(economy.unknowns().guessCells());
      Terms rough = at.apply(g);
      for (int total = 0; total < economy.conserved().size(); total++) {
        if (!rough.conservedSlopes().get(total).isConstant()
            || Vectors.maxAbs(rough.conservedSlopes().get(total).values()) == 0) {
          return Optional.of(
              new Leak(
                  economy.conserved().nameAt(total),
                  "A conserved total must be linear in the distribution, with weights that do not"
                      + " change."));
        }
      }
      double[] kept = withTotals(g, rough);
      Optional<Leak> leak = leak(economy, at.apply(kept), kept);
      if (leak.isPresent()) {
        return leak;
      }
    }
    return Optional.empty();
  }

  /**
   * Whether the drift preserves the sum of all cells, though the model declares no total. Its
   * steady state then depends on the guess.
   */
  public static boolean keepsUndeclaredMass(Economy economy) {
    double[] guess = economy.unknowns().guessCells();
    return economy.conserved().size() == 0
        && economy.unknowns().ownCells() > 1
        && IntStream.range(0, 2)
            .allMatch(
                point -> {
                  Node drift =
                      economy
                          .terms(
                              economy.guessValues(),
                              Node.constant(
                                  Vectors.tabulate(
                                      guess.length,
                                      e -> guess[e] * (0.9 + 0.1 * Seeds.uniform(point, e)))),
                              Node.constant(economy.stationary().shares()),
                              Node.constant(economy.bounds().centre()))
                          .drift();
                  return Math.abs(drift.total().values()[0])
                      < 1e-13 * drift.abs().total().values()[0];
                });
  }

  /** The nearest distribution that has every total. */
  private static double[] withTotals(double[] g, Terms terms) {
    Dense slopes = Dense.ofRows(terms.conservedSlopes().stream().map(Node::values).toList());
    return Vectors.minus(g, Factors.shortestSolution(slopes, terms.conserved().values()));
  }

  private static Optional<Leak> leak(Economy economy, Terms terms, double[] g) {
    List<Node> changes =
        Stream.of(
                Stream.of(terms.drift()),
                terms.switchShifts().stream(),
                terms.motions().stream()
                    .map(motion -> motion.size().scatter(new int[] {motion.cell()}, g.length)))
            .flatMap(Function.identity())
            .toList();
    for (int total = 0; total < economy.conserved().size(); total++) {
      Node slope = terms.conservedSlopes().get(total);
      for (Node change : changes) {
        double net = slope.times(change).total().values()[0];
        double gross =
            slope.times(change).abs().plus(slope.times(Node.constant(g)).abs()).total().values()[0];
        if (Math.abs(net) > ROUNDING * gross) {
          return Optional.of(
              new Leak(
                  economy.conserved().nameAt(total),
                  "This total is not conserved: near the guess, it "
                      + (net < 0 ? "falls" : "rises")
                      + " by "
                      + Text.rounded(Math.abs(net), 3)
                      + (change.equals(terms.drift())
                          ? " a year. Whatever leaves one cell must enter another, so check the"
                              + " drift, and any exit or entry."
                          : " when the aggregate state switches, or by a volatility.")));
        }
      }
    }
    return Optional.empty();
  }
}
