package org.deepsam.simulation.filter;

import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Diffusion;

/**
 * When the Brownian motions move within a period. Their increments come at the Gauss-Legendre
 * nodes, each with its weight's share of the variance, so two of them already give a period's end
 * and its mean nearly the right joint law.
 *
 * @param times years from the start of the period
 * @param variances of each increment, in years
 */
record Increments(double years, double[] times, double[] variances, int motions) {
  private static final int MOST = 10;

  /** Enough for the fastest shock anywhere in the bounds, and then some more. */
  static Increments over(double years, Diffusion diffusion, int more) {
    int count =
        more
            + (int)
                Math.min(
                    MOST,
                    Math.ceil(
                        Math.max(years > 0.1 ? 3 : 2, 1.2 + 3 * years * diffusion.fastest())));
    GaussIntegrator rule = new GaussIntegratorFactory().legendre(count, 0, years);
    return new Increments(
        years,
        Vectors.tabulate(count, rule::getPoint),
        Vectors.tabulate(count, rule::getWeight),
        diffusion.motions());
  }

  /** How many standard normal innovations a period has. They run through the motions fastest. */
  int innovations() {
    return times.length * motions;
  }

  /** A motion's increment over the whole period, in its standard deviations. */
  double total(double[] innovations, int motion) {
    return IntStream.range(0, times.length)
        .mapToDouble(
            node -> Math.sqrt(variances[node] / years) * innovations[node * motions + motion])
        .sum();
  }
}
