package org.deepsam.solver.training;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Node;

/** Derives the network's inputs, which are linear in the model's own cells. */
record Features(
    Economy economy, FirstOrderSolution firstOrder, List<Centre> samples, double[] inverseSizes) {
  /** Cells that no shock moves by more than this are at rest but for rounding. */
  private static final double STILL = 1e-9;

  private static final int MOST = 64;
  private static final double LEAST_VARIANCE_SHARE = 1e-8;
  private static final double FEATURE_SIZE = 0.7;

  /** In shares of the horizon: when a direction's effect on the flow is looked at. */
  private static final double[] DELAYS = {0, 1.0 / 300, 1.0 / 60, 1.0 / 15, 1.0 / 4};

  /** A row for each. */
  Dense derive() {
    return blindToSlips(components());
  }

  /**
   * The leading principal components, half whitened, of two sets of directions in equal parts:
   * those that move the flow now or later, and relative changes of mass. A large model has only the
   * first set, in the states of its summary.
   */
  private Dense components() {
    int cells = economy.unknowns().ownCells();
    Dense departures =
        Dense.ofRows(
            samples.stream().map(sample -> Arrays.copyOf(sample.departure(), cells)).toList());
    if (Vectors.maxAbs(departures.entries()) < STILL * economy.unknowns().massUnit()
        && economy.hasShocks()) {
      return Dense.zeros(1, cells);
    }
    FirstOrderSolution.States states = firstOrder.states();
    int all = states.motion().rows();
    int own = all - (economy.cellCount() - cells);
    Dense keep = states.keep().toDense().block(0, own, 0, cells);
    Dense seen = firstOrder.hasSummary() ? departures.times(keep.transpose()) : departures;
    Dense covariance = seen.transposeTimes(seen).times(1.0 / samples.size());
    Dense flow = firstOrder.flowByCells().times(states.lift().toDense()).scaledRows(inverseSizes);
    Dense effects = Dense.zeros(own, own);
    for (double delay : DELAYS) {
      Dense decay = states.motion().resolvent(delay * firstOrder.times().horizon());
      Dense later = flow.times(decay).times(decay).block(0, inverseSizes.length, 0, own);
      effects = effects.plus(later.transposeTimes(later));
    }
    Dense metric = effects.times(share(effects, covariance));
    if (!firstOrder.hasSummary()) {
      double[] g = Arrays.copyOf(firstOrder.steady().distribution(), cells);
      double floor =
          Arrays.stream(g).map(Math::abs).average().orElseThrow()
              + 1e-6 * Math.sqrt(covariance.trace());
      Dense relative =
          Dense.diagonal(Vectors.tabulate(cells, e -> Math.pow(Math.abs(g[e]) + floor, -2)));
      metric = metric.plus(share(relative, covariance), relative);
    }

    // With covariance = RᵀR, the components are the eigenvectors u of R·metric·Rᵀ, as uᵀ·R·metric.
    Components spread = Components.of(covariance, own, 0);
    Dense root = spread.scaled(Math::sqrt);
    Dense rootMetric = root.times(metric);
    Components leading =
        Components.of(rootMetric.times(root.transpose()), MOST, LEAST_VARIANCE_SHARE);
    double largest = leading.variances()[0];

    return leading
        .scaled(variance -> FEATURE_SIZE / Math.sqrt(variance * Math.sqrt(variance * largest)))
        .times(rootMetric)
        .times(keep);
  }

  /**
   * Samples clear every stock exactly, and paths only nearly. The features must not magnify that
   * slip.
   */
  private Dense blindToSlips(Dense features) {
    SteadyState steady = firstOrder.steady();
    Terms terms =
        economy.terms(
            Node.constant(steady.unknowns()),
            Node.constant(economy.stationary().shares()),
            Node.constant(steady.parameters()));
    if (terms.stocks().isEmpty()) {
      return features;
    }
    int cells = features.columns();
    Dense totals =
        Dense.ofRows(
            Stream.concat(
                    terms.conservedSlopes().stream(),
                    terms.stocks().stream().map(Terms.Stock::slope))
                .map(slope -> Arrays.copyOf(slope.values(), cells))
                .toList());
    double[] weights = Vectors.tabulate(cells, e -> Math.abs(steady.distribution()[e]));
    Dense slips =
        Dense.ofRows(
            Dense.identity(totals.rows()).rowList().stream()
                .map(unit -> FeasibleMoves.restoring(totals, weights, unit))
                .toList());
    return features.plus(-1, features.times(slips.transpose()).times(totals));
  }

  /** The factor that gives a set of directions a total variance of one. */
  private static double share(Dense metric, Dense covariance) {
    double variance = Vectors.dot(metric.entries(), covariance.entries());
    return variance > 0 ? 1 / variance : 0;
  }
}
