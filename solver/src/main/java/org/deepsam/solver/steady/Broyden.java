package org.deepsam.solver.steady;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;

/** Secant updates on a borrowed inverse Jacobian, kept as past steps (Kelley 1995, chapter 7). */
public final class Broyden {
  private static final int MAX_STEPS = 40;

  private final UnaryOperator<double[]> inverse;
  private final List<double[]> steps = new ArrayList<>();
  private final double[] point;

  public Broyden(double[] start, UnaryOperator<double[]> inverse) {
    this.point = start.clone();
    this.inverse = inverse;
  }

  /** The equations of several searches, each known by its position. */
  public interface Family {
    List<double[]> residuals(List<Integer> positions, List<double[]> points);

    /** F with each equation in a unit that suits the tolerance, at a point like x. */
    double[] inUnits(double[] f, double[] x);
  }

  /** Advances many searches in step, so that they share each evaluation. Gives the roots found. */
  public static Map<Integer, double[]> solveTogether(
      Family family, Map<Integer, Broyden> searches, double tolerance) {
    Map<Integer, Broyden> active = new TreeMap<>(searches);
    Map<Integer, double[]> roots = new TreeMap<>();
    for (int step = 0; step < MAX_STEPS && !active.isEmpty(); step++) {
      Iterator<double[]> residuals =
          family
              .residuals(
                  List.copyOf(active.keySet()),
                  active.values().stream().map(Broyden::point).toList())
              .iterator();
      active
          .entrySet()
          .removeIf(
              search -> {
                double[] residual = residuals.next();
                double error = Vectors.maxAbs(family.inUnits(residual, search.getValue().point()));
                if (error <= tolerance) {
                  roots.put(search.getKey(), search.getValue().point());
                } else {
                  search.getValue().advance(residual);
                }
                return !(error > tolerance);
              });
    }
    return roots;
  }

  public double[] point() {
    return point;
  }

  /** Moves the point, given F there. */
  public void advance(double[] residual) {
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
