package org.deepsam.solver.graph;

import org.apache.commons.math3.util.FastMath;

/** The nonlinear functions that an engine must provide. */
public enum Elementwise {
  EXP,
  LOG,
  SQRT,
  RECIPROCAL,
  TANH,
  LOGISTIC,
  POSITIVE_PART,
  STEP;

  public double apply(double x) {
    // FastMath is plain Java, so every executor gets the same digits; Math does not promise that.
    return switch (this) {
      case EXP -> FastMath.exp(x);
      case LOG -> FastMath.log(x);
      case SQRT -> Math.sqrt(x);
      case RECIPROCAL -> 1 / x;
      case TANH -> tanh(x);
      case LOGISTIC -> 1 / (1 + FastMath.exp(-x));
      case POSITIVE_PART -> Math.max(x, 0);
      case STEP -> x > 0 ? 1 : 0;
    };
  }

  /**
   * Near zero the series is exact to rounding, where the quotient would cancel, and it is much
   * faster.
   */
  private static double tanh(double x) {
    double y = x * x;
    return y < 1e-3
        ? x * (1 + y * (-1.0 / 3 + y * (2.0 / 15 + y * (-17.0 / 315 + y * (62.0 / 2835)))))
        : 2 / (1 + FastMath.exp(-2 * x)) - 1;
  }
}
