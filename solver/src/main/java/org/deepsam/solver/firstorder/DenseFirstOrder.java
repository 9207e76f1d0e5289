package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.steady.SteadyEquations;
import org.deepsam.solver.steady.SteadyStates;

/** The first-order solution, from the whole Jacobian. */
record DenseFirstOrder(
    SteadyState steady,
    DenseJacobian jacobian,
    Dense slope,
    TimeScales times,
    Dense observableSlopes,
    Precision precision)
    implements FirstOrderSolution {
  static DenseFirstOrder at(Economy economy, SteadyState steady) {
    SteadyEquations equations = new SteadyEquations(economy, economy.stationary().shares());
    Dense whole = equations.jacobian(steady.unknowns(), steady.parameters());
    String place = economy.bounds().locate(steady.parameters());
    requireFinite(
        economy,
        steady,
        IntStream.range(0, whole.rows())
            .filter(row -> !Double.isFinite(Vectors.maxAbs(whole.row(row))))
            .findFirst());
    DenseJacobian jacobian = new DenseJacobian(economy, whole);
    Dense slope =
        LinearSolutions.sparseSlope(economy, steady).orElseGet(() -> jacobian.slope(place));

    return new DenseFirstOrder(
        steady,
        jacobian,
        slope,
        TimeScales.of(jacobian.motion(slope), TimeScales.relativeChange(steady.distribution())),
        equations.observableSlopes(steady),
        SteadyStates.atMeanState(economy).precisionAt(steady));
  }

  static void requireFinite(Economy economy, SteadyState steady, OptionalInt undefinedRow) {
    if (undefinedRow.isPresent()) {
      throw new UntrustedResultException(
          "the model cannot be linearised"
              + economy.bounds().locate(steady.parameters())
              + ", because "
              + economy.equationName(
                  Math.min(undefinedRow.getAsInt(), economy.unknowns().size() - 1))
              + " has no finite derivative in the steady state. A root or a power of zero has none;"
              + " keep its argument above zero.");
    }
  }

  @Override
  public Dense absorbing(double rate) {
    return jacobian
        .feedback(slope)
        .subtractedFrom(Arrays.stream(jacobian.economy().dynamic()).map(e -> rate * e).toArray())
        .inverse();
  }

  @Override
  public Dense decay(double years) {
    return jacobian.motion(slope).resolvent(years);
  }

  @Override
  public Dense flowByValues() {
    return jacobian.flowByValues();
  }

  @Override
  public Dense flowByCells() {
    return jacobian.flowByCells();
  }

  @Override
  public Dense driftByValues() {
    return jacobian.driftByValues();
  }

  @Override
  public double[] grossFlow() {
    return flowByValues()
        .map(Math::abs)
        .times(Arrays.stream(steady.values()).map(Math::abs).toArray());
  }

  @Override
  public States states() {
    LinearMap same = LinearMap.identity(slope.columns());
    return new States(same, same, jacobian.motion(slope));
  }
}
