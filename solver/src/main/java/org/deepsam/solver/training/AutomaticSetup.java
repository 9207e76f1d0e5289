package org.deepsam.solver.training;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.deepsam.common.Lazy;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Hints;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.NetworkSetup;

/**
 * Derives a network's scales, inputs, output basis and loss from the first-order solution and
 * samples.
 */
public final class AutomaticSetup {
  /** Of the mean size. It keeps an equation that barely moves from dominating the loss. */
  private static final double SIZE_FLOOR = 0.3;

  /**
   * A market's residual moves its price at once, with no time to average out, so it is held
   * tighter.
   */
  private static final double MARKET_SHARE = 0.05;

  /** In roundings of an equation's own terms. */
  private static final double ROUNDING_FLOOR = 100;

  /** Of the samples from which a large model's output basis is found. */
  private static final int MOST_ROWS = 768;

  private AutomaticSetup() {}

  /** What the model's own hints settle is left to them. */
  public static NetworkSetup derive(Baseline baseline, HeldOut heldOut) {
    Economy economy = baseline.economy();
    FirstOrderSolution firstOrder = baseline.firstOrder();
    List<Centre> samples =
        heldOut.samples().stream()
            .limit(firstOrder.hasSummary() ? MOST_ROWS : Long.MAX_VALUE)
            .toList();
    double[] sizes = residualSizes(economy, firstOrder, samples, flows(economy, samples));
    double[] inverseSizes = Vectors.tabulate(sizes.length, e -> 1 / sizes[e]);
    Supplier<Dense> scaled =
        Lazy.of(
            () ->
                Dense.ofRows(
                        baseline.residuals(samples).stream()
                            .filter(row -> Double.isFinite(Vectors.maxAbs(row)))
                            .toList())
                    .scaledColumns(inverseSizes));
    Hints hints = economy.hints();
    Optional<Dense> effects =
        (firstOrder.hasSummary() || economy.priceCount() > 0) && !hints.residualWeight()
            ? ResidualEffects.of(baseline, samples, sizes, scaled.get())
            : Optional.empty();
    Optional<Reshuffling> reshuffling =
        effects.flatMap(some -> Reshuffling.of(firstOrder, sizes, scaled));
    UnaryOperator<Dense> weighed =
        rows ->
            Stream.of(
                    Optional.of(rows),
                    effects.map(each -> rows.times(each.transpose())),
                    reshuffling.map(moves -> moves.from(rows)))
                .flatMap(Optional::stream)
                .reduce(Dense::beside)
                .orElseThrow();
    Optional<Dense> basis =
        hints.valueScale() && economy.priceCount() == 0
            ? Optional.empty()
            : Optional.of(new OutputBasis(economy, firstOrder, sizes, scaled, weighed).derive());
    NetworkSetup plain = Objects.requireNonNull(baseline.network().setup());
    return new NetworkSetup(
        sizes,
        plain.firstOrder(),
        hints.features()
            ? null
            : new Features(economy, firstOrder, samples, inverseSizes).derive().asLayer(),
        basis.map(Dense::asLayer).orElse(null),
        plain.priceStep(),
        effects
            .map(
                rows ->
                    reshuffling
                        .flatMap(moves -> basis.map(moves::within))
                        .map(rows::above)
                        .orElse(rows)
                        .scaledColumns(inverseSizes)
                        .asLayer())
            .orElse(null));
  }

  /** At each sample, with the values held at the steady state's. */
  private static List<double[]> flows(Economy economy, List<Centre> samples) {
    SteadyStateInput steady = SteadyStateInput.complete(economy);
    Node departure = Node.input(economy.cellCount());
    Node state = Node.input(economy.stateCount());
    return new BatchFunction(
            new ProgramBuilder(new ReferenceEngine(), 16),
            List.of(steady.node(), departure, state),
            economy
                .terms(steady.flatValues(), steady.cells().plus(departure), state, steady.free())
                .flow())
        .apply(Centre.asInputs(samples, state.size()));
  }

  /**
   * What each equation must absorb: the RMS of its flow, with the values held at the steady state.
   */
  private static double[] residualSizes(
      Economy economy, FirstOrderSolution firstOrder, List<Centre> samples, List<double[]> flows) {
    int n = economy.valueCount();
    double[] throughPrices = throughPrices(economy, firstOrder, samples);
    double[] rms =
        Vectors.tabulate(
            n,
            e ->
                Math.max(
                    throughPrices[e],
                    Math.sqrt(
                        flows.stream()
                            .mapToDouble(flow -> flow[e] * flow[e])
                            .filter(Double::isFinite)
                            .average()
                            .orElse(0))));
    double[] dynamic = economy.dynamic();
    double mean = Vectors.dot(rms, dynamic) / Vectors.dot(dynamic, dynamic);
    double[] gross = firstOrder.grossFlow();
    return Vectors.tabulate(
        n,
        e -> {
          double size =
              Math.max(
                  dynamic[e] == 1 ? rms[e] + SIZE_FLOOR * mean : MARKET_SHARE * rms[e],
                  ROUNDING_FLOOR * firstOrder.precision().rounding() * gross[e]);
          return size > 0 ? size : 1;
        });
  }

  /**
   * How far the first-order prices move each equation, which may depend on the state through them
   * alone.
   */
  private static double[] throughPrices(
      Economy economy, FirstOrderSolution firstOrder, List<Centre> samples) {
    int n = economy.valueCount();
    double[] moves = new double[n];
    for (int p = n - economy.priceCount(); p < n; p++) {
      int price = p;
      double[] slope =
          firstOrder.slope().transposeTimes(Dense.column(Vectors.oneHot(n, p))).entries();
      double[] changes =
          samples.stream()
              .mapToDouble(
                  sample ->
                      sample.steady().valuesByState()[sample.state() * n + price]
                          - sample.steady().values()[price]
                          + Vectors.dot(slope, sample.departure()))
              .toArray();
      double size = Math.sqrt(Vectors.meanSquare(changes));
      double[] effects = firstOrder.flowByValues().times(Vectors.oneHot(n, p));
      Arrays.setAll(moves, e -> moves[e] + size * Math.abs(effects[e]));
    }
    return moves;
  }
}
