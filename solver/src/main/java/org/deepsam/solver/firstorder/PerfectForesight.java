package org.deepsam.solver.firstorder;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.Broyden;
import org.deepsam.solver.steady.SteadyEquations;
import org.deepsam.solver.steady.SteadyStates;

/**
 * The path from a distribution when one aggregate state lasts for ever: e·dx/dt = F(x), with v
 * ending at its steady state. It uses no network, so it can check one.
 *
 * <p>The trapezoidal equations of all dates are solved together by Broyden's method. One sweep back
 * for v and one forward for g, on the steady state's Jacobian, stand in for the inverse Jacobian.
 */
public final class PerfectForesight {
  /** The values and the distribution at each date. */
  public record TransitionPath(
      double[] years, List<double[]> values, List<double[]> distributions) {
    public double[] valuesAt(double time) {
      return between(values, time);
    }

    public double[] distributionAt(double time) {
      return between(distributions, time);
    }

    private double[] between(List<double[]> series, double time) {
      int found = Arrays.binarySearch(years, time);
      int k = Math.min(years.length - 2, found >= 0 ? found : -found - 2);
      double[] point = series.get(k).clone();
      Vectors.addScaled(
          point,
          Math.min(1, (time - years[k]) / (years[k + 1] - years[k])),
          Vectors.minus(series.get(k + 1), series.get(k)));
      return point;
    }
  }

  /** The step doubles from level to level, out to about 400 years. */
  private static final double FIRST_STEP = 0.002;

  private static final int STEPS_PER_LEVEL = 24;
  private static final int LEVELS = 13;
  private static final int STEPS = STEPS_PER_LEVEL * LEVELS;
  private static final int MAX_ITERATIONS = 120;
  private static final double TOLERANCE = 1e-7;
  private static final double LEAST_STRIDE = 1.0 / 64;

  private final SteadyEquations equations;
  private final double[] parameters;
  private final double[] steady;
  private final int values;
  private final int size;
  private final double[] dynamic;
  private final double[] inertia;
  private final double valueUnit;
  private final double massUnit;
  private final Dense coupling;
  private final Dense slope;
  private final List<Dense> backward = new ArrayList<>();
  private final List<Dense> explicit = new ArrayList<>();
  private final List<Dense> forward = new ArrayList<>();

  public PerfectForesight(Economy economy, int state, double[] parameters) {
    this.parameters = parameters;
    equations = new SteadyEquations(economy, Vectors.oneHot(economy.stateCount(), state));
    SteadyState reference = SteadyStates.inState(economy, state).require(parameters);
    steady = reference.unknowns();
    values = economy.valueCount();
    dynamic = economy.dynamic();
    inertia = economy.unknowns().inertia();
    valueUnit = Vectors.unit(reference.values());
    massUnit = economy.unknowns().massUnit();
    size = steady.length;
    DenseJacobian jacobian = new DenseJacobian(economy, equations.jacobian(steady, parameters));
    coupling = jacobian.driftByValues();
    // With w = v − D·g the linear equations separate: w runs back by L, and then g forward by A.
    slope = jacobian.slope().orElse(Dense.zeros(values, size - values));
    Dense feedback = jacobian.feedback(slope);
    Dense motion = jacobian.motion(slope);
    for (int level = 0; level < LEVELS; level++) {
      double half = step(level * STEPS_PER_LEVEL) / 2;
      Dense scaled = feedback.scaledRows(Vectors.tabulate(values, e -> dynamic[e] == 1 ? half : 1));
      backward.add(scaled.subtractedFrom(dynamic).inverse());
      explicit.add(scaled.plus(Dense.diagonal(dynamic)).scaledRows(dynamic));
      forward.add(motion.resolvent(half));
    }
  }

  private static double step(int k) {
    return FIRST_STEP * (1 << (k / STEPS_PER_LEVEL));
  }

  /** Moves the start out from the steady state in strides, each as long as converges. */
  public TransitionPath from(double[] distribution) {
    double[] path = Vectors.tabulate((STEPS + 1) * size, e -> steady[e % size]);
    double reached = 0;
    double stride = 1;
    while (reached < 1) {
      double share = Math.min(1, reached + stride);
      Optional<double[]> next =
          solve(
              path,
              Vectors.tabulate(
                  size - values,
                  e -> steady[values + e] + share * (distribution[e] - steady[values + e])));
      if (next.isPresent()) {
        path = next.get();
        reached = share;
      } else if (stride > LEAST_STRIDE) {
        stride /= 2;
      } else {
        throw new UntrustedResultException(
            "the perfect-foresight path did not converge; start nearer the steady state");
      }
    }
    double[] years = new double[STEPS + 1];
    IntStream.range(0, STEPS).forEach(k -> years[k + 1] = years[k] + step(k));
    return new TransitionPath(years, parts(path, 0, values), parts(path, values, size));
  }

  private Optional<double[]> solve(double[] guess, double[] start) {
    Broyden search = new Broyden(guess, this::sweep);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] residual = residual(search.point(), start);
      double error =
          Vectors.maxAbs(
              Vectors.tabulate(
                  residual.length, e -> residual[e] / (e % size < values ? valueUnit : massUnit)));
      if (!(error > TOLERANCE)) {
        return error <= TOLERANCE ? Optional.of(search.point()) : Optional.empty();
      }
      search.advance(residual);
    }
    return Optional.empty();
  }

  /**
   * Date k holds the equation that steps v back from k + 1, and the one that steps g on from k − 1.
   * A price has its market's condition at that date.
   */
  private double[] residual(double[] path, double[] start) {
    List<double[]> slopes =
        equations.residuals(parts(path, 0, size), Collections.nCopies(STEPS + 1, parameters));
    return Vectors.tabulate(
        path.length,
        at -> {
          int k = at / size;
          int e = at % size;
          int from = inertia[e] > 0 ? k - 1 : k + 1;
          if (from < 0 || from > STEPS) {
            return path[at] - (e < values ? steady[e] : start[e - values]);
          }
          if (inertia[e] == 0) {
            return -slopes.get(k)[e];
          }
          return path[at]
              - path[from * size + e]
              - step(Math.min(k, from)) / 2 * (slopes.get(k)[e] + slopes.get(from)[e]);
        });
  }

  private double[] sweep(double[] residual) {
    List<double[]> v = new ArrayList<>(parts(residual, 0, values));
    List<double[]> g = new ArrayList<>(parts(residual, values, size));
    for (int k = STEPS - 1; k >= 0; k--) {
      double[] carried = slope.times(g.get(k + 1));
      Vectors.addScaled(v.get(k), 1, Vectors.tabulate(values, e -> dynamic[e] * carried[e]));
      Vectors.addScaled(v.get(k), 1, explicit.get(k / STEPS_PER_LEVEL).times(v.get(k + 1)));
      v.set(k, backward.get(k / STEPS_PER_LEVEL).times(v.get(k)));
    }
    for (int k = 0; k < STEPS; k++) {
      double[] both = v.get(k).clone();
      Vectors.addScaled(both, 1, v.get(k + 1));
      Vectors.addScaled(g.get(k + 1), step(k) / 2, coupling.times(both));
      g.set(k + 1, trapezoid(forward.get(k / STEPS_PER_LEVEL), g.get(k), g.get(k + 1)));
    }
    IntStream.range(0, STEPS).forEach(k -> Vectors.addScaled(v.get(k), 1, slope.times(g.get(k))));
    return Vectors.concat(
        IntStream.rangeClosed(0, STEPS)
            .mapToObj(k -> Vectors.concat(v.get(k), g.get(k)))
            .toArray(double[][]::new));
  }

  /** (I − hJ/2)⁻¹((I + hJ/2) x + source), which is R (2x + source) − x. */
  private static double[] trapezoid(Dense resolvent, double[] x, double[] source) {
    Vectors.addScaled(source, 2, x);
    return Vectors.minus(resolvent.times(source), x);
  }

  private List<double[]> parts(double[] path, int from, int to) {
    return IntStream.rangeClosed(0, STEPS)
        .mapToObj(k -> Arrays.copyOfRange(path, k * size + from, k * size + to))
        .toList();
  }
}
