package org.deepsam.solver.steady;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.SteadyState;

/** A solved point, with its inverse Jacobian. */
record WarmStart(double[] root, UnaryOperator<double[]> inverse) {
  /** Empty where the Jacobian is singular. */
  static Optional<WarmStart> at(SteadyEquations equations, SteadyState state) {
    Dense inverse = equations.roughInverse(state.unknowns(), state.parameters());
    double[][] columns = inverse.rowList().toArray(double[][]::new);
    return inverse.isFinite()
        ? Optional.of(new WarmStart(state.unknowns(), residual -> times(columns, residual)))
        : Optional.empty();
  }

  Broyden search() {
    return new Broyden(root, inverse);
  }

  private static double[] times(double[][] inverseColumns, double[] residual) {
    double[] step = new double[residual.length];
    // Four columns a pass keep the step out of memory, and the sums in the same order.
    int k = 0;
    for (; k + 3 < residual.length; k += 4) {
      double[] a = inverseColumns[k];
      double[] b = inverseColumns[k + 1];
      double[] c = inverseColumns[k + 2];
      double[] d = inverseColumns[k + 3];
      double ra = residual[k];
      double rb = residual[k + 1];
      double rc = residual[k + 2];
      double rd = residual[k + 3];
      for (int e = 0; e < step.length; e++) {
        step[e] = step[e] + ra * a[e] + rb * b[e] + rc * c[e] + rd * d[e];
      }
    }
    for (; k < residual.length; k++) {
      Vectors.addScaled(step, residual[k], inverseColumns[k]);
    }
    return step;
  }
}
