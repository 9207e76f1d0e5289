package org.deepsam.solver.training;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.firstorder.TimeScales;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.NetworkSetup;

/**
 * Derives a network's scales, inputs and output basis from the first-order solution and samples.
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

  /** Cells that no shock moves by more than this are at rest but for rounding. */
  private static final double STILL = 1e-9;

  private static final int MAX_FEATURES = 64;
  private static final double LEAST_VARIANCE_SHARE = 1e-8;
  private static final double FEATURE_SIZE = 0.7;

  /** In shares of the horizon: when a direction's effect on the flow is looked at. */
  private static final double[] DELAYS = {0, 1.0 / 300, 1.0 / 60, 1.0 / 15, 1.0 / 4};

  private static final double OUTPUT_SCALE = 3;
  private static final double OUTPUT_RATE = 10;
  private static final double[] SLOWER_RATES = {1, 0.2, 0.04, 0.008};

  private final Economy economy;
  private final FirstOrderSolution firstOrder;
  private final TimeScales times;
  private final List<Centre> samples;

  private final double[] sizes;

  private AutomaticSetup(Economy economy, FirstOrderSolution firstOrder, List<Centre> samples) {
    this.economy = economy;
    this.firstOrder = firstOrder;
    times = firstOrder.times();
    this.samples = samples;

    sizes = residualSizes(economy, firstOrder, samples, flows(economy, samples));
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

  /** What the model's own hints settle is left to them. */
  public static NetworkSetup derive(Baseline baseline, HeldOut heldOut) {
    Economy economy = baseline.economy();
    AutomaticSetup setup = new AutomaticSetup(economy, baseline.firstOrder(), heldOut.samples());

    return new NetworkSetup(
        setup.sizes,
        baseline.network().firstOrder().orElseThrow(),
        economy.hints().features() ? null : setup.features().asLayer(),
        economy.hints().valueScale() && economy.priceCount() == 0
            ? null
            : setup.outputBasis(baseline).asLayer());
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
    double[] gross =
        firstOrder
            .flowByValues()
            .toDense()
            .scaledColumns(firstOrder.steady().values())
            .map(Math::abs)
            .times(Vectors.tabulate(n, e -> 1));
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
      double[] slope = firstOrder.slope().toDense().row(p);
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

  /**
   * The change in the values that would absorb each residual for a short while, which keeps the
   * network's correction smooth across cells. A model's own valueScale replaces all but the
   * prices'.
   */
  private Dense outputBasis(Baseline baseline) {
    double[] dynamic = economy.dynamic();
    double rate = Math.min(OUTPUT_RATE, OUTPUT_RATE * times.fastestRate());
    boolean whole = economy.hints().valueScale() || economy.methods().outputs() >= sizes.length;
    Dense residuals =
        whole
            ? Dense.diagonal(sizes)
            : usualResiduals(baseline, rate).transpose().scaledRows(sizes);
    Dense basis = firstOrder.absorbing(rate).times(residuals).times(OUTPUT_SCALE);
    return economy.hints().valueScale()
        ? Dense.diagonal(
            Vectors.tabulate(dynamic.length, e -> dynamic[e] == 1 ? 1 : basis.get(e, e)))
        : basis;
  }

  /**
   * For a large model, a row for each principal component of the scaled residuals that the baseline
   * leaves, and of what absorbing those for longer would leave.
   */
  private Dense usualResiduals(Baseline baseline, double rate) {
    Dense residuals =
        Dense.ofRows(
                baseline.residuals(samples).stream()
                    .filter(row -> Double.isFinite(Vectors.maxAbs(row)))
                    .toList())
            .transpose();
    Dense covariance = residuals.times(residuals.transpose());
    Dense root =
        Components.of(
                covariance.scaledRows(inverseSizes()).scaledColumns(inverseSizes()),
                2 * economy.methods().outputs(),
                0)
            .scaled(Math::sqrt)
            .scaledColumns(sizes)
            .transpose();
    Dense all = Dense.zeros(sizes.length, sizes.length);
    for (double slower : SLOWER_RATES) {
      Dense moved =
          (slower == 1
                  ? root
                  : firstOrder.absorbing(slower * rate).times(root).scaledRows(economy.dynamic()))
              .scaledRows(inverseSizes());
      all = all.plus(Math.pow(moved.norm(), -2), moved.times(moved.transpose()));
    }
    return Components.of(all, economy.methods().outputs(), 0)
        .scaled(variance -> Math.sqrt((double) sizes.length / economy.methods().outputs()));
  }

  private double[] inverseSizes() {
    return Vectors.tabulate(sizes.length, e -> 1 / sizes[e]);
  }

  /**
   * The leading principal components, half whitened, of two sets of directions in equal parts:
   * those that move the flow now or later, and relative changes of mass. There is a row for each.
   */
  private Dense features() {
    int cells = economy.unknowns().ownCells();
    Dense departures =
        Dense.ofRows(
            samples.stream().map(sample -> Arrays.copyOf(sample.departure(), cells)).toList());
    if (Vectors.maxAbs(departures.entries()) < STILL * economy.unknowns().massUnit()
        && economy.hasShocks()) {
      return Dense.zeros(1, cells);
    }
    Dense covariance = departures.transposeTimes(departures).times(1.0 / samples.size());
    Dense flow = firstOrder.flowByCells().toDense().scaledRows(inverseSizes());
    Dense effects = Dense.zeros(cells, cells);
    for (double delay : DELAYS) {
      Dense decay = firstOrder.decay(delay * times.horizon()).toDense();
      Dense later = flow.times(decay).times(decay).block(0, sizes.length, 0, cells);
      effects = effects.plus(later.transposeTimes(later));
    }
    double[] g = Arrays.copyOf(firstOrder.steady().distribution(), cells);
    double floor =
        Arrays.stream(g).map(Math::abs).average().orElseThrow()
            + 1e-6 * Math.sqrt(covariance.trace());
    Dense relative =
        Dense.diagonal(Vectors.tabulate(cells, e -> Math.pow(Math.abs(g[e]) + floor, -2)));
    Dense metric =
        effects.times(share(effects, covariance)).plus(share(relative, covariance), relative);

    // With covariance = RᵀR, the components are the eigenvectors u of R·metric·Rᵀ, as uᵀ·R·metric.
    Components spread = Components.of(covariance, cells, 0);
    Dense root = spread.scaled(Math::sqrt);
    Dense rootMetric = root.times(metric);
    Components leading =
        Components.of(rootMetric.times(root.transpose()), MAX_FEATURES, LEAST_VARIANCE_SHARE);
    double largest = leading.variances()[0];
    return leading
        .scaled(variance -> FEATURE_SIZE / Math.sqrt(variance * Math.sqrt(variance * largest)))
        .times(rootMetric);
  }

  /** The factor that gives a set of directions a total variance of one. */
  private static double share(Dense metric, Dense covariance) {
    double variance = Vectors.dot(metric.entries(), covariance.entries());
    return variance > 0 ? 1 / variance : 0;
  }
}
