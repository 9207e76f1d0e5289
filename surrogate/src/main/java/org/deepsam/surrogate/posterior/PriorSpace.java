package org.deepsam.surrogate.posterior;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;

/**
 * The bounds as a unit cube, in logs for a parameter that is positive, with the priors' density.
 */
final class PriorSpace {
  private final List<Prior> priors;
  private final List<Prior.Cut> cuts;

  PriorSpace(List<Prior> priors) {
    this.priors = priors;
    cuts = priors.stream().map(Prior::cut).toList();
  }

  int size() {
    return priors.size();
  }

  static boolean contains(double[] unit) {
    return Arrays.stream(unit).allMatch(x -> x > 0 && x < 1);
  }

  double[] point(double[] unit) {
    return Vectors.tabulate(
        size(),
        p -> {
          Prior prior = priors.get(p);
          double value =
              prior.low() > 0
                  ? prior.low() * StrictMath.pow(prior.high() / prior.low(), unit[p])
                  : prior.low() + unit[p] * (prior.high() - prior.low());
          return Math.max(prior.low(), Math.min(prior.high(), value));
        });
  }

  /** The place in the cube of each prior's quantile. */
  double[] atQuantiles(double[] shares) {
    return Vectors.tabulate(
        size(),
        p -> {
          Prior prior = priors.get(p);
          double value = cuts.get(p).quantile().applyAsDouble(shares[p]);
          return prior.low() > 0
              ? Math.log(value / prior.low()) / Math.log(prior.high() / prior.low())
              : (value - prior.low()) / (prior.high() - prior.low());
        });
  }

  /** Of each parameter, in its own units. */
  double[] logPriors(double[] unit) {
    double[] point = point(unit);
    return Vectors.tabulate(size(), p -> cuts.get(p).logDensity().applyAsDouble(point[p]));
  }

  /** Of the prior over the cube. */
  double logDensity(double[] unit) {
    double[] point = point(unit);
    double sum = StatUtils.sum(logPriors(unit));
    for (int p = 0; p < point.length; p++) {
      Prior prior = priors.get(p);
      sum +=
          Math.log(
              prior.low() > 0
                  ? point[p] * Math.log(prior.high() / prior.low())
                  : prior.high() - prior.low());
    }
    return sum;
  }
}
