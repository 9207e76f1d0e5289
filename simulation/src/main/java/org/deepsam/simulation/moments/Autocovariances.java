package org.deepsam.simulation.moments;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.solver.algebra.Dense;

/** E[y(t + lag)·y(t)ᵀ] for some observables y = C·s of a linear solution. It serves one thread. */
final class Autocovariances {
  private final Dense motion;
  private final Dense loadings;

  /** Σ·Cᵀ. */
  private final Dense withState;

  private final Map<Double, Dense> byYears = new HashMap<>();
  private final List<Dense> byPeriods = new ArrayList<>();
  private final Dense period;

  /** From the state in a period's first month to its observation. */
  private final Dense observation;

  /** The covariance of that state with the observation as many periods before as are known. */
  private Dense carried;

  Autocovariances(Dense motion, Dense covariance, Dense loadings, Sampling sampling) {
    this.motion = motion;
    this.loadings = loadings;
    withState = covariance.times(loadings.transpose());
    Dense month = motion.exponential(1.0 / 12);
    Dense power = Dense.identity(motion.rows());
    Dense seen = loadings.times(0);
    Dense same = Dense.zeros(loadings.rows(), loadings.rows());
    carried = withState.times(0);
    for (int m = 0; m < sampling.monthsPerPeriod(); m++) {
      double weight = sampling.weight(m);
      Dense withEarlier = loadings.times(carried);
      same =
          same.plus(weight * weight, loadings.times(withState))
              .plus(weight, withEarlier.plus(withEarlier.transpose()));
      seen = seen.plus(weight, loadings.times(power));
      carried = month.times(carried.plus(weight, withState));
      power = m == 0 ? month : month.times(power);
    }
    period = power;
    observation = seen;
    byPeriods.add(same);
  }

  /** Of snapshots. */
  Dense atYears(double lag) {
    return byYears.computeIfAbsent(
        lag,
        years ->
            loadings.times(years == 0 ? withState : motion.exponential(years).times(withState)));
  }

  /** Of x(t + lag) and y(t), as they are observed period by period. */
  double atPeriods(LinearSeries x, LinearSeries y, int lag) {
    double sum = 0;
    for (int i = 0; i < x.slopes().rows(); i++) {
      for (int j = 0; j < y.slopes().rows(); j++) {
        int apart = lag - i + j;
        sum +=
            apart >= 0 ? form(x, i, atPeriods(apart), y, j) : form(y, j, atPeriods(-apart), x, i);
      }
    }
    return sum;
  }

  private Dense atPeriods(int lag) {
    while (byPeriods.size() <= lag) {
      byPeriods.add(observation.times(carried));
      carried = period.times(carried);
    }
    return byPeriods.get(lag);
  }

  /** One row of x's slopes, times the matrix, times one row of y's. */
  static double form(LinearSeries x, int rowOfX, Dense matrix, LinearSeries y, int rowOfY) {
    double sum = 0;
    for (int p = 0; p < matrix.rows(); p++) {
      double slope = x.slopes().get(rowOfX, p);
      for (int q = 0; slope != 0 && q < matrix.columns(); q++) {
        sum += slope * matrix.get(p, q) * y.slopes().get(rowOfY, q);
      }
    }
    return sum;
  }
}
