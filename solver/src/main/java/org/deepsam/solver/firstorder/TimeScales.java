package org.deepsam.solver.firstorder;

import java.util.List;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Eigenvalue;
import org.deepsam.solver.algebra.Factors;

/**
 * How fast an economy moves, by its first-order solution.
 *
 * @param slowestRate at which a departure of the distribution decays, a year
 * @param fastestRate the spectral radius of that decay
 * @param horizon years in which the distribution has time to adjust
 */
public record TimeScales(double slowestRate, double fastestRate, double horizon) {
  private static final double LEAST_HORIZON = 30;
  private static final double LIFETIMES = 3;

  /** A random change of every cell, in proportion to it. */
  static double[] relativeChange(double[] g) {
    return Vectors.tabulate(g.length, e -> g[e] * (Seeds.uniform(0, e) - 0.5));
  }

  static TimeScales of(Dense motion, double[] relativeChange) {
    List<Eigenvalue> modes = Factors.eigenvalues(motion);
    double slowest = slowest(modes);
    // The slowest mode may live in cells that are all but empty. Two steps of inverse iteration
    // from a relative change of every cell find the slowest that matters.
    double[] once = motion.solve(relativeChange);
    double relevant = Math.sqrt(Vectors.meanSquare(once) / Vectors.meanSquare(motion.solve(once)));
    return new TimeScales(
        slowest,
        modes.stream().mapToDouble(Eigenvalue::modulus).max().orElse(Double.NaN),
        Math.max(LEAST_HORIZON, LIFETIMES / (relevant > slowest ? relevant : slowest)));
  }

  static double slowest(List<Eigenvalue> modes) {
    return modes.stream().mapToDouble(mode -> -mode.real()).min().orElse(Double.NaN);
  }
}
