package org.deepsam.solver.steady;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.engine.simd.SimdEngine;

/** Secant updates on a borrowed inverse Jacobian, kept as past steps (Kelley 1995, chapter 7). */
public final class Broyden {
  private enum State {
    MOVING,
    FOUND,
    STOPPED
  }

  private static final int MAX_STEPS = 40;

  /** After so many steps in single precision without a gain, the error is mostly rounding. */
  private static final int MOST_IDLE_STEPS = 3;

  private final UnaryOperator<double[]> inverse;
  private final List<double[]> steps = new ArrayList<>();
  private final List<Double> squaredLengths = new ArrayList<>();
  private final double[] start;
  private final double[] point;
  private int idleSteps;
  private double leastError = Double.POSITIVE_INFINITY;

  public Broyden(double[] start, UnaryOperator<double[]> inverse) {
    this.start = start;
    this.point = start.clone();
    this.inverse = inverse;
  }

  /** The equations of several searches, each known by its position. */
  public interface Family {
    List<double[]> residuals(Engine engine, List<Integer> positions, List<double[]> points);
  }

  /**
   * Advances many searches in step, so that they share each evaluation. Gives the roots found.
   * Where the methods allow, single precision takes them as far as it can first.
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
    Map<Integer, double[]> roots = new TreeMap<>();
    Optional<Engine> single = methods.roughResiduals() ? SimdEngine.load() : Optional.empty();
    for (Engine engine :
        Stream.concat(single.stream(), Stream.of(new ReferenceEngine())).toList()) {
      Map<Integer, Broyden> active = new TreeMap<>(searches);
      active.keySet().removeAll(roots.keySet());
      for (int step = 0; step < MAX_STEPS && !active.isEmpty(); step++) {
        Iterator<double[]> residuals =
            family
                .residuals(
                    engine,
                    List.copyOf(active.keySet()),
                    active.values().stream().map(Broyden::point).toList())
                .iterator();
        for (Iterator<Map.Entry<Integer, Broyden>> each = active.entrySet().iterator();
            each.hasNext(); ) {
          Map.Entry<Integer, Broyden> entry = each.next();
          Broyden search = entry.getValue();
          double[] residual = residuals.next();
          State state =
              search.take(
                  residual,
                  Vectors.maxAbs(inUnits.apply(residual, search.point)),
                  tolerance,
                  engine.isDouble());
          if (state == State.FOUND) {
            roots.put(entry.getKey(), search.point);
          }
          if (state != State.MOVING) {
            each.remove();
          }
        }
      }
    }
    return roots;
  }

  /** Moves on if that can still help. A residual that is not exact is from single precision. */
  private State take(double[] residual, double error, double tolerance, boolean exact) {
    boolean roughly = tolerance >= SteadyStateSolver.ROUGH;
    if (error <= tolerance && (exact || roughly)) {
      if (roughly && error > SteadyStateSolver.TOLERANCE) {
        advance(residual);
      }
      return State.FOUND;
    }
    if (exact ? Double.isNaN(error) : error <= SteadyStateSolver.ROUGH) {
      return State.STOPPED;
    }
    idleSteps = error < leastError ? 0 : idleSteps + 1;
    leastError = Math.min(leastError, error);
    if (!exact && (idleSteps >= MOST_IDLE_STEPS || !Double.isFinite(error))) {
      // Rounding has spoilt the secants, so double precision must start again.
      steps.clear();
      squaredLengths.clear();
      System.arraycopy(start, 0, point, 0, point.length);
      return State.STOPPED;
    }
    advance(residual);
    return State.MOVING;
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
