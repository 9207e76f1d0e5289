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
      case TANH -> 2 / (1 + FastMath.exp(-2 * x)) - 1;
      case LOGISTIC -> 1 / (1 + FastMath.exp(-x));
      case POSITIVE_PART -> Math.max(x, 0);
      case STEP -> x > 0 ? 1 : 0;
    };
  }
}
