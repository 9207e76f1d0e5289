package org.deepsam.solver.equilibrium;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.deepsam.solver.Vectors;

/** Secant updates on a borrowed inverse Jacobian, kept as past steps (Kelley 1995, chapter 7). */
final class Broyden {
  private final UnaryOperator<double[]> inverse;
  private final List<double[]> steps = new ArrayList<>();
  private final double[] point;

  Broyden(double[] start, UnaryOperator<double[]> inverse) {
    this.point = start.clone();
    this.inverse = inverse;
  }

  double[] point() {
    return point;
  }

  /** Moves the point, given F there. */
  void advance(double[] residual) {
    double[] z = inverse.apply(residual);
    Vectors.scale(z, -1);
    for (int s = 0; s < steps.size(); s++) {
      double[] past = steps.get(s);
      double share = Vectors.dot(past, z) / Vectors.dot(past, past);
      if (s + 1 < steps.size()) {
        Vectors.addScaled(z, share, steps.get(s + 1));
      } else {
        Vectors.addScaled(z, share / (1 - share), z);
      }
    }
    steps.add(z);
    Vectors.addScaled(point, 1, z);
  }
}
