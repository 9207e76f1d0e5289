package org.deepsam.solver.equilibrium;

import java.util.ArrayList;
import java.util.List;
import org.deepsam.solver.Vectors;

/** Secant updates on a borrowed inverse Jacobian, kept as past steps (Kelley 1995, chapter 7). */
final class Broyden {
  private final double[][] inverseColumns;
  private final List<double[]> steps = new ArrayList<>();
  private final double[] point;

  Broyden(double[] start, double[][] inverseColumns) {
    this.point = start.clone();
    this.inverseColumns = inverseColumns;
  }

  double[] point() {
    return point;
  }

  /** Moves the point, given F there. */
  void advance(double[] residual) {
    double[] z = new double[point.length];
    for (int k = 0; k < residual.length; k++) {
      Vectors.addScaled(z, -residual[k], inverseColumns[k]);
    }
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
