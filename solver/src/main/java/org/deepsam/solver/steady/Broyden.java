package org.deepsam.solver.steady;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.engine.simd.SimdEngine;

/** Secant updates on a borrowed inverse Jacobian, kept as past steps (Kelley 1995, chapter 7). */
public final class Broyden {
  private static final int MAX_STEPS = 40;

  /** Well above the rounding of single precision. */
  private static final double ROUGH_TOLERANCE = 3e-5;

  private final UnaryOperator<double[]> inverse;
  private final List<double[]> steps = new ArrayList<>();
  private final List<Double> squaredLengths = new ArrayList<>();
  private final double[] point;

  public Broyden(double[] start, UnaryOperator<double[]> inverse) {
    this.point = start.clone();
    this.inverse = inverse;
  }

  /** The equations of several searches, each known by its position. */
  public interface Family {
    List<double[]> residuals(Engine engine, List<Integer> positions, List<double[]> points);
  }

  /**
   * Advances many searches in step, so that they share each evaluation. Gives the roots found.
   *
   * @param inUnits gives F with each equation in a unit that suits the tolerance, from F and its
   *     point
   */
  public static Map<Integer, double[]> solveTogether(
      Family family,
      BinaryOperator<double[]> inUnits,
      Map<Integer, Broyden> searches,
      double tolerance,
      Methods methods) {
    Optional<Engine> single = methods.roughResiduals() ? SimdEngine.load() : Optional.empty();
    Map<Integer, Double> errors = new HashMap<>();
    // An error that stops falling may be mostly rounding.
    single.ifPresent(
        engine ->
            advanceWhile(
                family,
                engine,
                inUnits,
                searches,
                (position, error) -> {
                  return error > ROUGH_TOLERANCE
                      && error
                          < Objects.requireNonNullElse(
                              errors.put(position, error), Double.POSITIVE_INFINITY);
                }));
    Map<Integer, double[]> roots = new TreeMap<>();
    advanceWhile(
        family,
        new ReferenceEngine(),
        inUnits,
        searches,
        (position, error) -> {
          if (error <= tolerance) {
            roots.put(position, Objects.requireNonNull(searches.get(position)).point);
          }
          return error > tolerance;
        });
    return roots;
  }

  private static void advanceWhile(
      Family family,
      Engine engine,
      BinaryOperator<double[]> inUnits,
      Map<Integer, Broyden> searches,
      BiPredicate<Integer, Double> goesOn) {
    Map<Integer, Broyden> active = new TreeMap<>(searches);
    for (int step = 0; step < MAX_STEPS && !active.isEmpty(); step++) {
      List<Integer> positions = List.copyOf(active.keySet());
      List<Broyden> moving = List.copyOf(active.values());
      List<double[]> residuals =
          family.residuals(engine, positions, moving.stream().map(Broyden::point).toList());
      for (int k = 0; k < positions.size(); k++) {
        if (goesOn.test(
            positions.get(k),
            Vectors.maxAbs(inUnits.apply(residuals.get(k), moving.get(k).point)))) {
          moving.get(k).advance(residuals.get(k));
        } else {
          active.remove(positions.get(k));
        }
      }
    }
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
      double share = Vectors.dot(past, z) / squaredLengths.get(s);
      if (s + 1 < steps.size()) {
        Vectors.addScaled(z, share, steps.get(s + 1));
      } else {
        Vectors.addScaled(z, share / (1 - share), z);
      }
    }
    steps.add(z);
    squaredLengths.add(Vectors.dot(z, z));
    Vectors.addScaled(point, 1, z);
  }
}
