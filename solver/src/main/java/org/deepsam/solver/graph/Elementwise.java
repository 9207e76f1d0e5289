package org.deepsam.solver.graph;

import org.apache.commons.math3.util.FastMath;
import org.apache.commons.numbers.gamma.Erf;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;

/** The nonlinear functions that an engine must provide. */
public enum Elementwise {
  EXP,
  LOG,
  SQRT,
  RECIPROCAL,
  TANH,
  LOGISTIC,
  /** 1 above zero and 0 elsewhere, even at NaN. */
  STEP,
  ERF,
  ERFC,
  INVERSE_ERFC,
  /** (−1)^x, which is a number only where x is whole. */
  ALTERNATING;

  public double apply(double x) {
    // FastMath is plain Java, so every executor gets the same digits; Math does not promise that.
    return switch (this) {
      case EXP -> FastMath.exp(x);
      case LOG -> FastMath.log(x);
      case SQRT -> Math.sqrt(x);
      case RECIPROCAL -> 1 / x;
      case TANH -> tanh(x);
      case LOGISTIC -> 1 / (1 + FastMath.exp(-x));
      case STEP -> x > 0 ? 1 : 0;
      case ERF -> Erf.value(x);
      case ERFC -> Erfc.value(x);
      case INVERSE_ERFC -> InverseErfc.value(x);
      case ALTERNATING -> FastMath.pow(-1, x);
    };
  }

  /** Whether it, or its slope, is infinite or NaN at some ordinary numbers. */
  boolean isPartial() {
    return this == LOG
        || this == SQRT
        || this == RECIPROCAL
        || this == INVERSE_ERFC
        || this == ALTERNATING;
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
