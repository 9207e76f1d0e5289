package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.math3.util.FastMath;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

/**
 * What the filter knows at one point of the parameters: the state is mean + e·L, for a standard
 * normal e. Within a period w joins e to the innovations, and Gauss-Newton steps find the w that
 * best explains the data. It is an iterated Kalman filter in square-root form, with slopes from
 * lanes.
 */
final class Belief {
  /**
   * Of a long-run standard deviation, and four times that for an innovation. Shorter differences
   * drown in single precision, and longer ones are biased.
   */
  static final double DIFFERENCE = 0.02;

  private static final double LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

  private final StateSpace space;
  private final Dynamics.Draw draw;
  private final double[] errors;
  private final int innovations;

  /** From the state to its kept sums, followed by the entries that readings add. */
  private final Dense keep;

  private double[] mean;
  private Dense spread;
  private double[] w = {};

  /** Where the period is made linear. */
  private double[] point = {};

  private double[] differences = {};

  /** By entry of w, the change in the next state and in the readings. */
  private Dense stateSlopes = Dense.zeros(0, 0);

  private Dense readingSlopes = Dense.zeros(0, 0);

  Belief(StateSpace space, Dynamics.Draw draw, double[] errors) {
    this.space = space;
    this.draw = draw;
    this.errors = errors;
    innovations = space.dynamics().increments().innovations();
    mean = space.atRest(draw);
    int extras = space.extras().length;
    Balance balance = draw.balance();
    keep =
        balance
            .sums()
            .beside(Dense.zeros(balance.states(), extras))
            .above(Dense.zeros(extras, balance.rank()).beside(Dense.identity(extras)));
    spread =
        balance
            .moves()
            .beside(Dense.zeros(balance.rank(), extras))
            .above(Dense.zeros(extras, mean.length));
  }

  Dense spread() {
    return spread;
  }

  void beginPeriod() {
    w = new double[spread.rows() + innovations];
    point = w.clone();
  }

  /** Moves the point toward w, but by no more than about the reach. */
  void approach(double reach) {
    double share = lastStep() / reach;
    Vectors.addScaled(
        point,
        1 / Math.sqrt(Math.sqrt(1 + share * share * share * share)),
        Vectors.minus(w, point));
  }

  double lastStep() {
    double[] gap = Vectors.minus(w, point);
    return Math.sqrt(Vectors.dot(gap, gap));
  }

  /**
   * The lane at the point and, unless the sign is zero, one for a move to that side in each entry
   * of w.
   */
  List<Dynamics.Lane> lanes(int sign) {
    int rows = spread.rows();
    double[] state = Vectors.plus(mean, spread.transposeTimes(Arrays.copyOf(point, rows)));
    double[] shocks = Arrays.copyOfRange(point, rows, point.length);
    List<Dynamics.Lane> lanes = new ArrayList<>(List.of(new Dynamics.Lane(draw, state, shocks)));
    differences = new double[sign == 0 ? 0 : w.length];
    Dense sums = sign == 0 ? spread : spread.times(keep);
    for (int k = 0; k < differences.length; k++) {
      if (k < rows) {
        double[] own = sums.row(k);
        differences[k] = sign * DIFFERENCE / Math.max(Math.sqrt(Vectors.dot(own, own)), 1e-6);
        double[] moved = state.clone();
        Vectors.addScaled(moved, differences[k], spread.row(k));
        lanes.add(new Dynamics.Lane(draw, moved, shocks));
      } else {
        differences[k] = sign * 4 * DIFFERENCE;
        double[] moved = shocks.clone();
        moved[k - rows] += differences[k];
        lanes.add(new Dynamics.Lane(draw, state, moved));
      }
    }
    return lanes;
  }

  /** From the outcomes of the latest {@link #lanes}. Without moves, the last slopes stay. */
  void takeSlopes(List<StateSpace.Outcome> outcomes) {
    if (differences.length > 0) {
      stateSlopes = slopes(outcomes, StateSpace.Outcome::state);
      readingSlopes = slopes(outcomes, StateSpace.Outcome::readings);
    }
  }

  private Dense slopes(
      List<StateSpace.Outcome> outcomes, Function<StateSpace.Outcome, double[]> part) {
    double[] base = part.apply(outcomes.get(0));
    double[] entries = new double[differences.length * base.length];
    for (int k = 0; k < differences.length; k++) {
      double[] moved = part.apply(outcomes.get(k + 1));
      for (int e = 0; e < base.length; e++) {
        entries[k * base.length + e] = (moved[e] - base[e]) / differences[k];
      }
    }
    return Dense.of(differences.length, base.length, entries);
  }

  /**
   * Takes the stationary law of the period whose slopes were just taken, around the steady state.
   * False if it has none.
   */
  boolean settle() {
    int rank = draw.balance().rank();
    Dense next = stateSlopes.times(keep);
    Dense impact = next.block(spread.rows(), next.rows(), 0, rank);
    Dense covariance =
        Factors.sumOverPowers(next.block(0, rank, 0, rank), impact.transposeTimes(impact));
    if (!covariance.isFinite()) {
      return false;
    }
    spread =
        Factors.squareRoot(covariance)
            .times(spread.block(0, rank, 0, mean.length))
            .above(spread.block(rank, spread.rows(), 0, mean.length));
    return true;
  }

  /**
   * A Gauss-Newton step on some series.
   *
   * @param slopes J, of their readings in w
   * @param factor T, with Tᵀ·T the covariance of their forecast errors
   * @param whitened J·T⁻¹
   * @param gaps those errors
   */
  record Fit(
      int[] seen, Dense slopes, Dense factor, Dense whitened, double[] gaps, double density) {}

  /** Sets w. Empty if the readings are not numbers, or some sum of them cannot vary. */
  Optional<Fit> fit(StateSpace.Outcome here, int[] seen, int entry) {
    if (seen.length == 0) {
      return Optional.of(
          new Fit(
              seen,
              Dense.zeros(w.length, 0),
              Dense.zeros(0, 0),
              Dense.zeros(w.length, 0),
              new double[0],
              0));
    }
    Dense slopes =
        seen.length == errors.length
            ? readingSlopes
            : readingSlopes.transpose().selectRows(seen).transpose();
    double[] gaps = slopes.transposeTimes(point);
    Dense covariance = slopes.transposeTimes(slopes);
    for (int k = 0; k < seen.length; k++) {
      gaps[k] += space.data().series().get(seen[k]).values()[entry] - here.readings()[seen[k]];
      covariance.entries()[k * seen.length + k] += errors[seen[k]] * errors[seen[k]];
    }
    return Factors.cholesky(covariance)
        .map(
            factor -> {
              Dense inverse = Factors.portableInverse(factor);
              Dense whitened = slopes.times(inverse);
              double[] surprise = inverse.transposeTimes(gaps);
              w = whitened.times(surprise);
              double density = -Vectors.dot(surprise, surprise) / 2;
              for (int k = 0; k < seen.length; k++) {
                // A series that the others determine leaves only rounding on the diagonal.
                density -=
                    factor.get(k, k) < 1e-6 * Math.sqrt(covariance.get(k, k))
                        ? Double.NaN
                        : FastMath.log(factor.get(k, k)) + LOG_ROOT_TWO_PI;
              }
              return new Fit(seen, slopes, factor, whitened, gaps, density);
            })
        .filter(fit -> Double.isFinite(fit.density));
  }

  /**
   * Moves on to the next period, after a fit with fresh slopes. Empty if the state is not a number.
   */
  Optional<Filtered.Update> endPeriod(StateSpace.Outcome here, Fit fit) {
    // Andrews's root of the covariance of w, which allows errors of zero.
    Dense root =
        fit.seen.length == 0
            ? Dense.identity(w.length)
            : Dense.identity(w.length)
                .plus(
                    -1,
                    fit.slopes
                        .times(
                            Factors.portableInverse(
                                fit.factor.plus(Dense.diagonal(Vectors.select(errors, fit.seen)))))
                        .times(fit.whitened.transpose()));
    Dense all = root.times(stateSlopes);
    mean = Vectors.plus(here.state(), stateSlopes.transposeTimes(Vectors.minus(w, point)));
    if (!all.isFinite() || !Double.isFinite(Vectors.maxAbs(mean))) {
      return Optional.empty();
    }
    Dense kept = spanning(all.times(keep));
    spread = kept.transposeTimes(all);
    double[] surprises = new double[errors.length];
    Arrays.fill(surprises, Double.NaN);
    for (int k = 0; k < fit.seen.length; k++) {
      double variance = 0;
      for (int row = 0; row <= k; row++) {
        variance += fit.factor.get(row, k) * fit.factor.get(row, k);
      }
      surprises[fit.seen[k]] = fit.gaps[k] / Math.sqrt(variance);
    }
    return Optional.of(
        new Filtered.Update(w, root, kept, mean, spread, surprises, lastStep(), here.fault()));
  }

  /**
   * The Q of the QR factors with a positive diagonal, which moves smoothly with the parameters as
   * an SVD does not.
   */
  private static Dense spanning(Dense sums) {
    // A sum that is known exactly would have no direction.
    for (int k = 0; k < sums.columns(); k++) {
      sums.entries()[k * sums.columns() + k] += 1e-14;
    }
    Dense axes =
        Factors.orthonormal(sums, false)
            .orElseGet(
                () -> Dense.tabulate(sums.rows(), sums.columns(), (row, column) -> Double.NaN));
    Dense triangle = axes.transposeTimes(sums);
    return axes.scaledColumns(
        Vectors.tabulate(sums.columns(), k -> triangle.get(k, k) < 0 ? -1 : 1));
  }
}
