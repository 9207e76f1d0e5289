package org.deepsam.solver.training;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.equilibrium.FirstOrderSolution;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The few directions in which a large model's values move. With an output for every node of a fine
 * grid, training is slow, and mends the smooth errors that matter most last.
 */
final class ValueComponents {
  private static final int FROM_VALUES = 250;
  private static final int MOST = 128;

  /** Of the leading variance. A component below it is not needed. */
  private static final double LEAST_VARIANCE_SHARE = 1e-11;

  /** A year: residuals that last a decade, a year and about a month. */
  private static final double[] FADING_RATES = {0.1, 1, 10};

  private static final int LANES = 16;

  private final List<double[]> scales;
  private final DMatrixRMaj covariance;

  private ValueComponents(Economy economy, List<Centre> samples) {
    SteadyStateInput steady = new SteadyStateInput(economy);
    scales =
        new BatchFunction(
                new ProgramBuilder(new ReferenceEngine(), LANES),
                List.of(steady.node()),
                economy.valueFactors(economy.model().valueScale(steady)))
            .apply(List.of(samples.stream().map(sample -> sample.steady().packed()).toList()));
    covariance = new DMatrixRMaj(economy.valueCount(), economy.valueCount());
  }

  /**
   * A row for each principal component, half whitened, in units of the model's valueScale. They
   * span the first-order response to each sample, and two steps toward absorbing its residual.
   * Empty if the model is small, or if its values move in too many directions.
   */
  static Optional<DMatrixRMaj> basis(
      Economy economy, FirstOrderSolution firstOrder, List<Centre> samples, SampleFlows flows) {
    int n = economy.valueCount();
    if (n < FROM_VALUES) {
      return Optional.empty();
    }
    ValueComponents moves = new ValueComponents(economy, samples);
    DMatrixRMaj linear =
        moves.include(
            Matrices.product(
                new DMatrixRMaj(samples.stream().map(Centre::departure).toArray(double[][]::new)),
                Matrices.transpose(firstOrder.slope())));
    DMatrixRMaj unmoved = flows.unmoved();
    DMatrixRMaj afterLinear = flows.movedBy(linear);
    for (double rate : FADING_RATES) {
      DMatrixRMaj absorb = Matrices.transpose(firstOrder.absorbing(economy, rate));
      DMatrixRMaj step = moves.include(Matrices.product(unmoved, absorb));
      moves.include(Matrices.product(flows.movedBy(step), absorb));
      moves.include(Matrices.product(afterLinear, absorb));
    }
    if (!(CommonOps_DDRM.trace(moves.covariance) > 0)) {
      return Optional.empty();
    }
    Components leading = Components.of(moves.covariance, MOST + 1, LEAST_VARIANCE_SHARE);
    double[] variances = leading.variances();
    return variances.length > MOST
        ? Optional.empty()
        : Optional.of(
            leading.scaled(variance -> Math.sqrt(n * Math.sqrt(variance / variances[0]))));
  }

  /** Adds a move for each sample to the covariance, and returns them. */
  private DMatrixRMaj include(DMatrixRMaj moves) {
    DMatrixRMaj scaled = moves.copy();
    int n = scaled.numCols;
    // A step may leave the equations' domain.
    Arrays.setAll(
        scaled.data,
        e -> {
          double move = moves.data[e] / scales.get(e / n)[e % n];
          return Double.isFinite(move) ? move : 0;
        });
    Matrices.addProduct(1, Matrices.transpose(scaled), scaled, covariance);
    return moves;
  }
}
