package org.deepsam.solver.equilibrium;

import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The model linearised around a steady state at the mean aggregate state. Subscripts are Jacobians
 * there, and prices count as values.
 *
 * @param slope D = ∂v/∂g, the stable root of flow_g + flow_v·D + D·(drift_g + drift_v·D) = 0
 * @param motion A = drift_g + drift_v·D, by which a departure of the distribution decays
 * @param feedback L = flow_v + D·drift_v: the residual that a lasting error in the values leaves
 * @param grossObservables the size of the terms that each observable is made from
 */
public record FirstOrderSolution(
    SteadyState steady,
    DMatrixRMaj slope,
    DMatrixRMaj motion,
    DMatrixRMaj feedback,
    DMatrixRMaj flowByValues,
    DMatrixRMaj flowByCells, DMatrixRMaj driftByCells,
    double[] grossObservables,
    Precision precision) {

  /** Refuses a model that has no stable solution there, or more than one. */
  public static FirstOrderSolution at(Economy economy, SteadyState steady) {
    SteadyEquations equations = new SteadyEquations(economy, economy.stationary().shares());
    DMatrixRMaj jacobian = equations.jacobian(steady.unknowns(), steady.parameters());
    String place = economy.bounds().locate(steady.parameters());
    int n = jacobian.numRows;
    IntStream.range(0, n * n)
        .filter(e -> !Double.isFinite(jacobian.get(e)))
        .findFirst()
        .ifPresent(
            e -> {
              throw new UntrustedResultException(
                  "the model cannot be linearised"
                      + place
                      + ", because "
                      + economy.equationName(e / n)
                      + " has no finite derivative in the steady state. A root or a power of zero"
                      + " has none; keep its argument above zero.");
            });
    int values = economy.valueCount();
    DMatrixRMaj slope = slope(jacobian, values - economy.priceCount(), values, place);
    double[] gross = equations.grossObservables(steady);
    return new FirstOrderSolution(
        steady,
        slope,
        motion(jacobian, slope),
        feedback(economy, jacobian, slope),
        CommonOps_DDRM.extract(jacobian, 0, values, 0, values),
        CommonOps_DDRM.extract(jacobian, 0, values, values, n), CommonOps_DDRM.extract(jacobian, values, n, values, n),
        gross,
        Precision.at(economy, steady, jacobian, gross));
  }

  /** How fast the slowest departure would decay if the values did not respond to it. */
  public double slowestRateAtFixedValues() {
    return Matrices.eigenvalues(driftByCells).stream().mapToDouble(mode -> -mode.real).min().orElse(Double.NaN);
  }

  /** (rate − L)⁻¹: the change in the values that absorbs a residual which fades at that rate. */
  public DMatrixRMaj absorbing(Economy economy, double rate) {
    double[] dynamic = economy.dynamic();
    return Matrices.inverse(
        Matrices.diagonalLess(Vectors.tabulate(dynamic.length, e -> rate * dynamic[e]), feedback));
  }

  static DMatrixRMaj motion(DMatrixRMaj jacobian, DMatrixRMaj slope) {
    DMatrixRMaj motion =
        CommonOps_DDRM.extract(
            jacobian, slope.numRows, jacobian.numRows, slope.numRows, jacobian.numCols);
    Matrices.addProduct(1, driftByValues(jacobian, slope.numRows), slope, motion);
    return motion;
  }

  static DMatrixRMaj feedback(Economy economy, DMatrixRMaj jacobian, DMatrixRMaj slope) {
    DMatrixRMaj feedback = Matrices.product(slope, driftByValues(jacobian, slope.numRows));
    CommonOps_DDRM.multRows(economy.dynamic(), feedback);
    CommonOps_DDRM.addEquals(
        feedback, CommonOps_DDRM.extract(jacobian, 0, slope.numRows, 0, slope.numRows));
    return feedback;
  }

  private static DMatrixRMaj driftByValues(DMatrixRMaj jacobian, int values) {
    return CommonOps_DDRM.extract(jacobian, values, jacobian.numRows, 0, values);
  }

  /** D alone; empty if there is no unique stable solution. */
  static Optional<DMatrixRMaj> slopeAt(Economy economy, DMatrixRMaj jacobian) {
    try {
      return Optional.of(
          slope(jacobian, economy.valueCount() - economy.priceCount(), economy.valueCount(), ""));
    } catch (UntrustedResultException e) {
      return Optional.empty();
    }
  }

  /** The unknowns are the values proper, then the prices up to {@code values}, then g. */
  private static DMatrixRMaj slope(DMatrixRMaj jacobian, int proper, int values, String place) {
    int cells = jacobian.numRows - values;
    int[] moving =
        IntStream.range(0, jacobian.numRows).filter(e -> e < proper || e >= values).toArray();
    int[] clearing = IntStream.range(proper, values).toArray();
    DMatrixRMaj system = block(jacobian, moving, moving);
    DMatrixRMaj prices = new DMatrixRMaj(clearing.length, moving.length);
    if (clearing.length > 0) {
      CommonOps_DDRM.mult(
          -1,
          Matrices.inverse(block(jacobian, clearing, clearing)),
          block(jacobian, clearing, moving),
          prices);
      if (!Double.isFinite(Vectors.maxAbs(prices.data))) {
        throw new UntrustedResultException(
            "the prices cannot clear the markets"
                + place
                + ", because with the values and the distribution held, some excess demand"
                + " does not respond to them. Check the equation that each price clears.");
      }
      CommonOps_DDRM.multAdd(block(jacobian, moving, clearing), prices, system);
    }
    // Along a path dv/dt = −flow.
    CommonOps_DDRM.multRows(Vectors.tabulate(moving.length, e -> e < proper ? -1 : 1), system);
    DMatrixRMaj stable = StableSubspace.slope(system, proper, place);
    DMatrixRMaj slope = new DMatrixRMaj(values, cells);
    CommonOps_DDRM.insert(stable, slope, 0, 0);
    if (clearing.length > 0) {
      DMatrixRMaj onPath = CommonOps_DDRM.concatRowsMulti(stable, CommonOps_DDRM.identity(cells));
      CommonOps_DDRM.insert(Matrices.product(prices, onPath), slope, proper, 0);
    }
    return slope;
  }

  private static DMatrixRMaj block(DMatrixRMaj matrix, int[] rows, int[] columns) {
    return CommonOps_DDRM.extract(matrix, rows, rows.length, columns, columns.length, null);
  }
}
