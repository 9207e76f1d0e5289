package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.algebra.LowRank;
import org.deepsam.solver.algebra.Sparse;
import org.deepsam.solver.algebra.SparsePlusLowRank;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.sparse.Reduction;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.steady.SteadyEquations;
import org.deepsam.solver.steady.SteadyStates;

/**
 * The first-order solution of a large sparse model, from its linear solution. It holds no matrix
 * that is large both ways.
 */
final class SummarisedFirstOrder implements FirstOrderSolution {
  /** Years. */
  private static final double SOON = 0.25;

  private final Economy economy;
  private final SteadyState steady;
  private final Reduction.Linearised model;
  private final SparsePlusLowRank flowByValues;
  private final SparsePlusLowRank flowByCells;
  private final SparsePlusLowRank driftByValues;
  private final SparsePlusLowRank feedback;
  private final LowRank slope;
  private final States states;
  private final TimeScales times;
  private final Dense observableSlopes;
  private final Precision precision;

  SummarisedFirstOrder(
      SteadyStates steadyStates, LinearSolution linear, Reduction.Linearised model, Dense keepAll) {
    economy = steadyStates.economy();
    steady = linear.steady();
    this.model = model;
    int n = economy.valueCount();
    int[] values = IntStream.range(0, n).toArray();
    int[] cells = IntStream.range(n, n + economy.cellCount()).toArray();
    // The weights on a chain's states come last, and are no part of the distribution.
    int r = keepAll.rows() - (keepAll.columns() - economy.unknowns().size());
    int[] own = IntStream.range(0, r).toArray();
    Dense keep = keepAll.select(own, cells);
    Dense unknowns = linear.unknowns().toDense();
    slope = new LowRank(unknowns.select(values, own), keep);
    states = new States(keep, unknowns.select(cells, own), linear.motion().select(own, own));
    times =
        TimeScales.of(
            states.motion(), keep.times(TimeScales.relativeChange(steady.distribution())));
    SparsePlusLowRank jacobian = model.uncut();
    flowByValues = jacobian.select(values, values);
    flowByCells = jacobian.select(values, cells);
    driftByValues = jacobian.select(cells, values);
    feedback =
        flowByValues.plus(
            new LowRank(
                slope.left().scaledRows(economy.dynamic()),
                driftByValues.transposeTimes(keep.transpose()).transpose()));
    observableSlopes =
        new SteadyEquations(economy, economy.stationary().shares()).observableSlopes(steady);
    precision = steadyStates.precisionAt(steady);
  }

  @Override
  public LinearMap absorbing(double rate) {
    return model.solveValues(
        feedback, Arrays.stream(economy.dynamic()).map(e -> rate * e).toArray());
  }

  /** Without the values' response, which a summary knows only in sums. */
  @Override
  public LinearMap decay(double years) {
    return model.moveCells(years, economy.cellCount());
  }

  @Override
  public Optional<LinearMap> reshuffling() {
    int n = economy.valueCount();

    int[] banded = model.system().bandedCells();
    double[] g = steady.distribution();
    double mean =
        Arrays.stream(banded).mapToDouble(cell -> Math.abs(g[cell])).average().orElseThrow();
    double[] x =
        Arrays.copyOf(
            Vectors.concat(steady.unknowns(), economy.stationary().shares()),
            model.system().unknowns());
    double[] weights = new double[g.length];
    for (int cell : banded) {
      x[n + cell] += mean;
      weights[cell] = 1 / Math.sqrt(x[n + cell]);
    }
    Sparse push =
        Reduction.Linearised.at(model.system(), x, steady.parameters())
            .jacobian()
            .select(IntStream.range(n, n + g.length).toArray(), IntStream.range(0, n).toArray());
    LinearMap soon = decay(SOON);
    return Optional.of(
        LinearMap.of(
            n,
            block -> soon.times(push.times(block)).scaledRows(weights),
            block -> push.transposeTimes(soon.transposeTimes(block.scaledRows(weights)))));
  }

  @Override
  public double[] grossFlow() {
    double[] gross = new double[economy.valueCount()];
    flowByValues
        .sparse()
        .forEach((row, column, value) -> gross[row] += Math.abs(value * steady.values()[column]));
    LowRank sums = flowByValues.thin();
    return Vectors.plus(
        gross,
        sums.left()
            .map(Math::abs)
            .times(
                sums.right()
                    .map(Math::abs)
                    .times(Arrays.stream(steady.values()).map(Math::abs).toArray())));
  }

  @Override
  public SteadyState steady() {
    return steady;
  }

  @Override
  public LowRank slope() {
    return slope;
  }

  @Override
  public States states() {
    return states;
  }

  @Override
  public LinearMap flowByValues() {
    return flowByValues;
  }

  @Override
  public LinearMap flowByCells() {
    return flowByCells;
  }

  @Override
  public LinearMap driftByValues() {
    return driftByValues;
  }

  @Override
  public TimeScales times() {
    return times;
  }

  @Override
  public Dense observableSlopes() {
    return observableSlopes;
  }

  @Override
  public Precision precision() {
    return precision;
  }
}
