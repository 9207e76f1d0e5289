package org.deepsam.solver.steady;

import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.deepsam.common.Vectors;

/**
 * Newton's method with pseudo-transient continuation (Kelley and Keyes, 1998): implicit steps of
 * dx/dt = F(x) that lengthen as F shrinks. Short steps follow the economy's own stable dynamics,
 * and long ones are Newton steps.
 */
public final class Newton {
  /** The equations F(x) = 0. */
  public interface Problem {
    double[] residual(double[] x);

    /** F with each equation in a unit that suits the tolerances, at a point like x. */
    double[] inUnits(double[] f, double[] x);

    /** For a step of some years, the map from F to the step: (I/years − J)⁻¹F, or NaN. */
    DoubleFunction<UnaryOperator<double[]>> linearise(double[] x);
  }

  /** Where a search ended, and F there. */
  public record Attempt(double[] point, double[] residual, boolean converged, int steps) {}

  static final double FROM_AFAR = 0.05;
  static final double FROM_NEARBY = 1e3;
  static final int MAX_STEPS = 250;

  private static final int DAMPED_STEPS = 25;
  private static final int MARCHING_STEPS = 60;
  private static final int POLISHING_STEPS = 4;
  private static final double TOLERANCE = 1e-13;

  /** Below this, a step that gains nothing has met rounding error. */
  private static final double ROUNDING_LEVEL = 1e-10;

  /** A search that stalls below this, as an ill-conditioned one can, has still found the root. */
  private static final double GOOD_ENOUGH = 1e-8;

  private Newton() {}

  public static Attempt solve(Problem problem, double[] start, double firstStep, int maxSteps) {
    double[] x = start;
    double[] f = problem.residual(x);
    double years = firstStep;
    DoubleFunction<UnaryOperator<double[]>> linear = null;
    int step = 0;
    for (; step < maxSteps && years > 1e-9 && Double.isFinite(Vectors.maxAbs(f)); step++) {
      double[] errors = problem.inUnits(f, x);
      if (Vectors.maxAbs(errors) <= TOLERANCE) {
        return new Attempt(x, f, true, step);
      }
      linear = linear == null ? problem.linearise(x) : linear;
      double[] trial = linear.apply(years).apply(f);
      Vectors.addScaled(trial, 1, x);
      double[] trialF = problem.residual(trial);
      double gain =
          Math.sqrt(Vectors.meanSquare(errors) / Vectors.meanSquare(problem.inUnits(trialF, x)));
      if (Vectors.maxAbs(errors) <= ROUNDING_LEVEL && !(gain > 2)) {
        return new Attempt(x, f, true, step);
      }
      if (gain > 0.5) {
        x = trial;
        f = trialF;
        linear = null;
        years *= Math.min(gain > 1 ? 1.5 * gain : gain, 100);
      } else {
        years = Math.min(years / 4, 1);
      }
    }
    return new Attempt(x, f, Vectors.maxAbs(problem.inUnits(f, x)) <= GOOD_ENOUGH, step);
  }

  /**
   * Newton steps, each halved until the next one would be shorter (Deuflhard's test). It finds
   * saddle points, such as a Ramsey model's, which pseudo-time only circles.
   */
  static Attempt damped(Problem problem, double[] start) {
    double[] x = start;
    for (int step = 0;
        step < DAMPED_STEPS
            && Vectors.maxAbs(problem.inUnits(problem.residual(x), x)) > GOOD_ENOUGH;
        step++) {
      UnaryOperator<double[]> newtonStep = problem.linearise(x).apply(Double.POSITIVE_INFINITY);
      double[] from = x;
      double[] move = newtonStep.apply(problem.residual(from));
      ToDoubleFunction<double[]> length =
          change -> Vectors.meanSquare(problem.inUnits(change, from));
      Optional<double[]> next =
          DoubleStream.iterate(1, share -> share > 1e-3, share -> share / 2)
              .mapToObj(share -> Vectors.tabulate(from.length, e -> from[e] + share * move[e]))
              .filter(
                  trial ->
                      length.applyAsDouble(newtonStep.apply(problem.residual(trial)))
                          < length.applyAsDouble(move))
              .findFirst();
      if (next.isEmpty()) {
        break;
      }
      x = next.get();
    }
    return solve(problem, x, 1e9, POLISHING_STEPS);
  }

  /**
   * Steps that lengthen steadily and are never refused. Under optimal stopping the residual leaps
   * whenever a cell crosses the threshold, which would stall {@link #solve}.
   */
  static Attempt marching(Problem problem, double[] start) {
    double[] x = start;
    double[] f = problem.residual(x);
    for (int step = 0;
        step < MARCHING_STEPS && Vectors.maxAbs(problem.inUnits(f, x)) > GOOD_ENOUGH;
        step++) {
      x = Vectors.plus(x, problem.linearise(x).apply(FROM_AFAR * Math.pow(1.2, step)).apply(f));
      f = problem.residual(x);
    }
    return solve(problem, x, 1e9, POLISHING_STEPS);
  }
}
