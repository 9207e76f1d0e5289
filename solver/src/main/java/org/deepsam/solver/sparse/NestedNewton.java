package org.deepsam.solver.sparse;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.BandedFactors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Sparse;
import org.deepsam.solver.economy.SteadyState;
import org.jspecify.annotations.Nullable;

/**
 * Finds a large model's steady state by damped Newton steps in the border alone. At each trial the
 * values are solved for, and then the distribution, which is far more reliable from a rough guess
 * than a step in everything at once. It serves one thread.
 */
public final class NestedNewton {
  private static final int MAX_STEPS = 40;
  private static final int STEPS_FROM_AFAR = 200;
  private static final int STEPS_FROM_NEARBY = 25;
  private static final int POLICY_STEPS = 400;
  private static final double TOLERANCE = 1e-9;

  /** A search that stalls below this has met rounding error. */
  private static final double GOOD_ENOUGH = 1e-6;

  /** Of the largest value, in one step. */
  private static final double LARGEST_MOVE = 0.3;

  private static final double LONGEST_PSEUDO_STEP = 100;

  /** Where a search ended, as x and F there. */
  public record Ended(double[] point, double[] residual, boolean converged, int steps) {}

  /** A point whose values and distribution suit its border, with the factors that found them. */
  private record Settled(double[] point, BandedFactors values, BandedFactors cells) {
    void close() {
      values.close();
      cells.close();
    }
  }

  private final BorderedSystem system;
  private final double[] parameters;
  private final Totals totals;
  private final int[] driftRows;
  private double[] latest = new double[0];
  private int steps;

  public NestedNewton(BorderedSystem system, Totals totals, double[] parameters) {
    this.system = system;
    this.totals = totals;
    this.parameters = parameters;
    driftRows = Arrays.stream(system.g).map(e -> e - system.flow.size()).toArray();
  }

  /**
   * From a rough guess, the sums are first made consistent while the guessed prices are held. That
   * need not succeed, unless it stalls among trapped agents.
   */
  public Ended from(double[] start, boolean rough) {
    latest = system.withSums(totals.restored(start), parameters);
    Settled settled = settle(latest, rough ? 1 : Elimination.FOR_EVER, 1e-5, STEPS_FROM_AFAR);
    if (settled != null && rough) {
      settled =
          search(
              settled,
              Arrays.stream(system.y).filter(e -> e >= system.unknowns()).toArray(),
              0.05,
              () ->
                  closedClasses() <= Math.max(1, totals.offsets().length)
                      ? Double.POSITIVE_INFINITY
                      : 0);
    }
    settled = settled == null ? null : search(settled, system.y, TOLERANCE, () -> GOOD_ENOUGH);
    if (settled != null) {
      settled.close();
    }
    double[] x = Arrays.copyOf(latest, system.unknowns());
    return new Ended(
        x,
        Arrays.copyOf(system.residual(system.withSums(x, parameters), parameters), x.length),
        settled != null,
        steps);
  }

  /** (J − rate·|e|)⁻¹ in a steady state. At a rate of zero it starts secant searches. */
  public static UnaryOperator<double[]> inverseAt(
      BorderedSystem system, SteadyState steady, double rate) {
    Sparse jacobian =
        system
            .jacobian(system.withSums(steady.unknowns(), steady.parameters()), steady.parameters())
            .plusDiagonal(Arrays.stream(system.inertia).map(e -> -rate * Math.abs(e)).toArray());
    return Elimination.of(
            system,
            jacobian,
            system.y,
            system.valueBand.factor(1 / Elimination.FOR_EVER, jacobian.select(system.v, system.v)),
            system.cellBand.factor(1 / Elimination.FOR_EVER, jacobian.select(system.g, system.g)))
        .asInverse();
  }

  /**
   * Each step is halved until the next would be shorter. Null if that stalls above the level that
   * is good enough.
   */
  private @Nullable Settled search(
      Settled start, int[] free, double tolerance, DoubleSupplier goodEnough) {
    Settled now = start;
    double damping = 1;
    double size = Double.NaN;
    for (int step = 0; step < MAX_STEPS && damping > 1e-4; step++, steps++) {
      double[] x = now.point;
      latest = x;
      Elimination linear =
          Elimination.of(system, system.jacobian(x, parameters), free, now.values, now.cells);
      UnaryOperator<double[]> correction =
          point -> linear.inverse().times(Vectors.select(system.residual(point, parameters), free));
      ToDoubleFunction<double[]> length =
          move ->
              Dense.column(
                      Vectors.tabulate(
                          free.length, k -> move[k] / Math.max(Math.abs(x[free[k]]), 1e-2)))
                  .norm();
      double[] back = correction.apply(x);
      size = length.applyAsDouble(back);
      if (!(size >= tolerance)) {
        break;
      }
      double[] valuesBack = linear.values().times(back);
      damping =
          Math.min(
              Math.min(1, 4 * damping),
              LARGEST_MOVE
                  * Vectors.maxAbs(Vectors.select(x, system.v))
                  / Vectors.maxAbs(valuesBack));
      for (; damping > 1e-4; damping = size < GOOD_ENOUGH ? 0 : damping / 2) {
        double[] trial = x.clone();
        Vectors.addAt(trial, system.v, -damping, valuesBack);
        Vectors.addAt(trial, free, -damping, back);
        Settled next =
            settle(
                trial,
                Elimination.FOR_EVER,
                Math.max(1e-9, Math.min(1e-4, 1e-3 * size * size)),
                STEPS_FROM_NEARBY);
        double left =
            next == null ? Double.NaN : length.applyAsDouble(correction.apply(next.point));
        if (next != null && left < (1 - damping / 4) * size) {
          now.close();
          now = next;
          if (left < tolerance) {
            latest = now.point;
            return now;
          }
          break;
        } else if (next != null) {
          next.close();
        }
      }
    }
    if (size < tolerance || size < goodEnough.getAsDouble()) {
      return now;
    }
    now.close();
    return null;
  }

  /**
   * With the border held, takes pseudo-time Newton steps in the values. Null if they do not settle.
   */
  private @Nullable Settled settle(double[] start, double firstStep, double tolerance, int limit) {
    double[] x = start;
    CutGraph.Pass at = system.graph.at(x, parameters);
    Sparse jacobian = null;
    double years = firstStep;
    for (int step = 0; step < limit; step++) {
      double[] flow = Vectors.select(at.value(system.flow), system.v);
      if (!Double.isFinite(Vectors.maxAbs(flow))) {
        return null;
      }
      jacobian = jacobian != null ? jacobian : valueJacobian(at);
      BandedFactors factors = system.valueBand.factor(1 / years, jacobian);
      double[] move = factors.times(flow);
      double[] trial = x.clone();
      Vectors.addAt(trial, system.v, 1, move);
      double size = Vectors.maxAbs(move);
      double level = Vectors.maxAbs(Vectors.select(x, system.v));
      if (size <= tolerance * level && years >= Elimination.FOR_EVER) {
        return withDistribution(trial, factors);
      }
      CutGraph.Pass moved = system.graph.at(trial, parameters);
      double[] left = Vectors.select(moved.value(system.flow), system.v);
      Vectors.addScaled(left, -1 / years, move);
      double[] further = factors.times(left);
      double after = Vectors.maxAbs(further);
      // The same factors will do for the last step, if it is far shorter than this one.
      if (years >= Elimination.FOR_EVER && after <= tolerance * level && after < size / 10) {
        Vectors.addAt(trial, system.v, 1, further);
        return withDistribution(trial, factors);
      }
      factors.close();
      if (after < size || after <= 1e-13 * level) {
        x = trial;
        at = moved;
        jacobian = null;
        years *= after < size / 4 ? 10 : 2;
        years = years > LONGEST_PSEUDO_STEP ? Elimination.FOR_EVER : years;
      } else {
        years = Math.min(years, LONGEST_PSEUDO_STEP) / 4;
      }
    }
    return byPolicyIteration(x, tolerance);
  }

  /**
   * Whole Newton steps. Under optimal stopping they pass through huge residuals, which the cautious
   * search refuses, but the values only rise. Null once they fall.
   */
  private @Nullable Settled byPolicyIteration(double[] start, double tolerance) {
    double[] x = start.clone();
    for (int step = 0; step < POLICY_STEPS; step++) {
      CutGraph.Pass at = system.graph.at(x, parameters);
      BandedFactors factors = system.valueBand.factor(1 / Elimination.FOR_EVER, valueJacobian(at));
      double[] move = factors.times(Vectors.select(at.value(system.flow), system.v));
      Vectors.addAt(x, system.v, 1, move);
      double enough = tolerance * Vectors.maxAbs(Vectors.select(x, system.v));
      if (Vectors.maxAbs(move) <= enough) {
        return withDistribution(x, factors);
      }
      factors.close();
      if (!Double.isFinite(enough)
          || (step > 0 && Arrays.stream(move).anyMatch(rise -> rise < -enough))) {
        break;
      }
    }
    return null;
  }

  private Sparse valueJacobian(CutGraph.Pass at) {
    return at.jacobian(
            system.flow, e -> Arrays.binarySearch(system.y, e) < 0 && system.inertia[e] < 0, false)
        .select(system.v, system.v);
  }

  /** Two long implicit steps settle the distribution. */
  private Settled withDistribution(double[] point, BandedFactors valueFactors) {
    double[] x = point;
    BandedFactors factors = system.cellBand.factor(1 / Elimination.FOR_EVER, cellJacobian(x));
    for (int step = 0; step < 2; step++) {
      Vectors.addAt(
          x,
          system.g,
          1,
          factors.times(
              Vectors.select(system.graph.at(x, parameters).value(system.drift), driftRows)));
      x = totals.restored(x);
    }
    return new Settled(x, valueFactors, factors);
  }

  private Sparse cellJacobian(double[] x) {
    return system
        .graph
        .at(x, parameters)
        .jacobian(
            system.drift, e -> Arrays.binarySearch(system.y, e) < 0 && system.inertia[e] > 0, false)
        .select(driftRows, system.g);
  }

  /** How many groups of cells nobody leaves, where the search ended. */
  public int closedClasses() {
    return ClosedClasses.count(cellJacobian(latest));
  }
}
