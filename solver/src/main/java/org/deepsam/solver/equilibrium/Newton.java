package org.deepsam.solver.equilibrium;

import java.util.Optional;
import org.deepsam.solver.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Newton's method with pseudo-transient continuation (Kelley and Keyes, 1998): implicit steps of
 * dx/dt = F(x) that lengthen as F shrinks. Short steps follow the economy's own stable dynamics,
 * and long ones are Newton steps.
 */
final class Newton {
  static final double FROM_AFAR = 0.05;
  static final double FROM_NEARBY = 1e3;

  private static final int MAX_STEPS = 250;
  private static final double TOLERANCE = 1e-13;

  /** Below this, a step that gains nothing has met rounding error. */
  private static final double ROUNDING_LEVEL = 1e-10;

  private Newton() {}

  static Optional<double[]> solve(
      SteadyEquations equations, double[] start, double[] parameters, double firstStep) {
    double[] x = start;
    double[] f = equations.residual(x, parameters);
    double years = firstStep;
    DMatrixRMaj jacobian = null;
    for (int step = 0; step < MAX_STEPS && years > 1e-9; step++) {
      if (Vectors.maxAbs(f) <= TOLERANCE) {
        return Optional.of(x);
      }
      jacobian = jacobian == null ? equations.jacobian(x, parameters) : jacobian;
      double[] trial = implicitStep(jacobian, years, f);
      Vectors.addScaled(trial, 1, x);
      double[] trialF = equations.residual(trial, parameters);
      double gain = Math.sqrt(Vectors.meanSquare(f) / Vectors.meanSquare(trialF));
      if (Vectors.maxAbs(f) <= ROUNDING_LEVEL && !(gain > 2)) {
        return Optional.of(x);
      }
      if (gain > 0.5) {
        x = trial;
        f = trialF;
        jacobian = null;
        years *= Math.min(gain > 1 ? 1.5 * gain : gain, 100);
      } else {
        years = Math.min(years / 4, 1);
      }
    }
    return Optional.empty();
  }

  /** (I/years − J)⁻¹f, or NaN if that is singular. */
  static double[] implicitStep(DMatrixRMaj jacobian, double years, double[] f) {
    DMatrixRMaj system = CommonOps_DDRM.identity(f.length);
    CommonOps_DDRM.add(1 / years, system, -1, jacobian, system);
    DMatrixRMaj step = new DMatrixRMaj(f.length, 1);
    if (!CommonOps_DDRM.solve(system, DMatrixRMaj.wrap(f.length, 1, f), step)) {
      step.fill(Double.NaN);
    }
    return step.data;
  }
}
