package org.deepsam.solver.firstorder;

import java.util.Arrays;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.steady.SteadyEquations;

/** The first-order solution, from the whole Jacobian. */
record DenseFirstOrder(
    SteadyState steady,
    DenseJacobian jacobian,
    Dense slope,
    TimeScales times,
    double[] grossObservables,
    Precision precision)
    implements FirstOrderSolution {
  static DenseFirstOrder at(Economy economy, SteadyState steady) {
    SteadyEquations equations = new SteadyEquations(economy, economy.stationary().shares());
    Dense whole = equations.jacobian(steady.unknowns(), steady.parameters());
    String place = economy.bounds().locate(steady.parameters());
    for (int row = 0; row < whole.rows(); row++) {
      if (!Double.isFinite(Vectors.maxAbs(whole.row(row)))) {
        throw new UntrustedResultException(
            "the model cannot be linearised"
                + place
                + ", because "
                + economy.equationName(row)
                + " has no finite derivative in the steady state. A root or a power of zero has"
                + " none; keep its argument above zero.");
      }
    }
    DenseJacobian jacobian = new DenseJacobian(economy, whole);
    Dense slope = jacobian.slope(place);
    double[] gross = equations.grossObservables(steady);
    return new DenseFirstOrder(
        steady,
        jacobian,
        slope,
        TimeScales.of(jacobian.motion(slope), steady.distribution()),
        gross,
        Precision.at(economy, steady, whole, gross));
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
  public double slowestRateAtFixedValues() {
    return TimeScales.slowest(Factors.eigenvalues(jacobian.driftByCells()));
  }
}
