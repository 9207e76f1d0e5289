package org.deepsam.solver.training;

import org.deepsam.solver.graph.Node;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.engine.BatchFunction;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.equilibrium.FirstOrderSolution;
import org.deepsam.solver.paths.TimeScales;
import org.deepsam.solver.solution.NetworkSetup;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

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

  private static final int MAX_FEATURES = 64;
  private static final double LEAST_VARIANCE_SHARE = 1e-8;
  private static final double FEATURE_SIZE = 0.7;

  /** In shares of the horizon: when a direction's effect on the flow is looked at. */
  private static final double[] DELAYS = {0, 1.0 / 300, 1.0 / 60, 1.0 / 15, 1.0 / 4};

  private static final double OUTPUT_SCALE = 3;
  private static final double OUTPUT_RATE = 10;

  private final Economy economy;
  private final FirstOrderSolution firstOrder;
  private final TimeScales times;
  private final List<Centre> samples;
  
  private final double[] sizes;

  private AutomaticSetup(
      Economy economy, FirstOrderSolution firstOrder, TimeScales times, List<Centre> samples) {
    this.economy = economy;
    this.firstOrder = firstOrder;
    this.times = times;
    this.samples = samples;
    
    sizes = residualSizes(economy, firstOrder, samples, flows(economy, samples));
  }

  /** At each sample, with the values held at the steady state's. */
  private static List<double[]> flows(Economy economy, List<Centre> samples) {
    SteadyStateInput steady = new SteadyStateInput(economy, true); Node departure = Node.input(economy.cellCount());
    Node state = Node.input(economy.stateCount());
    return new BatchFunction(
            new ProgramBuilder(new ReferenceEngine(), 16),
            List.of(steady.node(), departure, state),
            economy.terms(steady.flatValues(), Node.of(steady.distribution()).plus(departure), state, steady.free()).flow())
        .apply(Centre.asInputs(samples, state.size()));
  }

  /** What the model's own hints settle is left to them. */
  public static NetworkSetup derive(Baseline baseline, HeldOut heldOut) {
 Economy economy = baseline.economy();
 AutomaticSetup setup = new AutomaticSetup(economy, baseline.firstOrder(), baseline.times(), heldOut.samples());
    
    return new NetworkSetup(
        setup.sizes,
        baseline.network().firstOrder().orElseThrow(),
        economy.hints().features() ? null : Matrices.asLayer(setup.features()),
        Matrices.asLayer(setup.outputBasis()));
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
    DMatrixRMaj terms = firstOrder.flowByValues().copy();
    CommonOps_DDRM.multCols(terms, firstOrder.steady().values());
    CommonOps_DDRM.abs(terms);
    double[] gross = CommonOps_DDRM.sumRows(terms, null).data;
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
      double[] slope = CommonOps_DDRM.extractRow(firstOrder.slope(), p, null).data;
      double[] changes =
          samples.stream()
              .mapToDouble(
                  sample ->
                      sample.steady().valuesByState()[sample.state() * n + price]
                          - sample.steady().values()[price]
                          + Vectors.dot(slope, sample.departure()))
              .toArray();
      double size = Math.sqrt(Vectors.meanSquare(changes));
      Arrays.setAll(
          moves, e -> moves[e] + size * Math.abs(firstOrder.flowByValues().get(e, price)));
    }
    return moves;
  }

  /**
   * The change in the values that would absorb each residual for a short while, which keeps the
   * network's correction smooth across cells. A model's own valueScale replaces all but the
   * prices'.
   */
  private DMatrixRMaj outputBasis() {
    double[] dynamic = economy.dynamic();
    double rate = Math.min(OUTPUT_RATE, OUTPUT_RATE * times.fastestRate());
    DMatrixRMaj basis = firstOrder.absorbing(economy, rate);
    CommonOps_DDRM.multCols(basis, sizes);
    CommonOps_DDRM.scale(OUTPUT_SCALE, basis);
    return economy.hints().valueScale()
        ? CommonOps_DDRM.diag(
            Vectors.tabulate(dynamic.length, e -> dynamic[e] == 1 ? 1 : basis.get(e, e)))
        : basis;
  }

  /**
   * The leading principal components, half whitened, of two sets of directions in equal parts:
   * those that move the flow now or later, and relative changes of mass. There is a row for each.
   */
  private DMatrixRMaj features() {
    int cells = economy.cellCount();
    DMatrixRMaj departures =
        new DMatrixRMaj(samples.stream().map(Centre::departure).toArray(double[][]::new));
    DMatrixRMaj covariance = Matrices.product(Matrices.transpose(departures), departures);
    CommonOps_DDRM.divide(covariance, samples.size());

    DMatrixRMaj flow = firstOrder.flowByCells().copy();
    CommonOps_DDRM.divideRows(sizes, flow);
    DMatrixRMaj effects = new DMatrixRMaj(cells, cells);
    for (double delay : DELAYS) {
      DMatrixRMaj decay = Matrices.resolvent(delay * times.horizon(), firstOrder.motion());
      DMatrixRMaj later = Matrices.product(Matrices.product(flow, decay), decay);
      Matrices.addProduct(1, Matrices.transpose(later), later, effects);
    }
    double[] g = firstOrder.steady().distribution();
    double floor =
        Arrays.stream(g).map(Math::abs).average().orElseThrow()
            + 1e-6 * Math.sqrt(CommonOps_DDRM.trace(covariance));
    DMatrixRMaj relative =
        CommonOps_DDRM.diag(Vectors.tabulate(cells, e -> Math.pow(Math.abs(g[e]) + floor, -2)));
    DMatrixRMaj metric =
        CommonOps_DDRM.add(
            share(effects, covariance), effects, share(relative, covariance), relative, null);

    // With covariance = RᵀR, the components are the eigenvectors u of R·metric·Rᵀ, as uᵀ·R·metric.
    Components spread = Components.of(covariance, cells, 0);
    DMatrixRMaj root = spread.scaled(Math::sqrt);
    DMatrixRMaj rootMetric = Matrices.product(root, metric);
    Components leading =
        Components.of(
            Matrices.product(rootMetric, Matrices.transpose(root)),
            MAX_FEATURES,
            LEAST_VARIANCE_SHARE);
    double largest = leading.variances()[0];
    return Matrices.product(
        leading.scaled(
            variance -> FEATURE_SIZE / Math.sqrt(variance * Math.sqrt(variance * largest))),
        rootMetric);
  }

  /** The factor that gives a set of directions a total variance of one. */
  private static double share(DMatrixRMaj metric, DMatrixRMaj covariance) {
    double variance = Vectors.dot(metric.data, covariance.data);
    return variance > 0 ? 1 / variance : 0;
  }
}
