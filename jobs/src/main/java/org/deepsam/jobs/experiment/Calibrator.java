package org.deepsam.jobs.experiment;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.MatrixUtils;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.GaussNewton;
import org.deepsam.surrogate.estimation.MomentFunction;

/** Finds the parameters at which a scenario's series reach their targets. */
final class Calibrator {
  private static final double RELATIVE_ERROR = 1e-3;

  /**
   * A target near zero has no size of its own, so the series at the centre of the bounds sets a
   * floor.
   */
  private static final double FLOOR = 1e-4;

  private Calibrator() {}

  static double[] hit(
      String scenario,
      ParameterBounds bounds,
      UnaryOperator<double[]> reached,
      double[] targets,
      Consumer<String> warn) {
    MomentFunction function =
        MomentFunction.pointwise(unit -> reached.apply(bounds.fromUnit(unit)));
    double[] centre = bounds.toUnit(bounds.centre());
    GaussNewton.Fit fit =
        GaussNewton.minimise(
            function, targets, MatrixUtils.createRealIdentityMatrix(targets.length), centre);
    double[] best = bounds.fromUnit(fit.point());
    double error = Vectors.maxAbs(Vectors.minus(fit.moments(), targets));
    if (!(error <= RELATIVE_ERROR * Vectors.maxAbs(targets)
        || error <= FLOOR * Vectors.maxAbs(function.at(centre)))) {
      warn.accept(
          "The calibration of "
              + scenario
              + " misses its targets: it reaches "
              + Arrays.stream(fit.moments()).mapToObj(value -> Text.rounded(value, 4)).toList()
              + bounds.locate(best)
              + ". Widen calibrate.free.");
    }
    return best;
  }
}
