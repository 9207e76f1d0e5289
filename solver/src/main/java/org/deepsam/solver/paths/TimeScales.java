package org.deepsam.solver.paths;

import java.util.List;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.equilibrium.FirstOrderSolution;
import org.ejml.data.Complex_F64;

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

  public static TimeScales of(FirstOrderSolution firstOrder) {
    List<Complex_F64> modes = Matrices.eigenvalues(firstOrder.motion());
    double slowest = modes.stream().mapToDouble(mode -> -mode.real).min().orElse(Double.NaN);
    // The slowest mode may live in cells that are all but empty. Two steps of inverse iteration
    // from
    // a relative change of every cell find the slowest that matters.
    double[] g = firstOrder.steady().distribution();
    double[] once =
        Matrices.solve(
            firstOrder.motion(),
            Vectors.tabulate(g.length, e -> g[e] * (Seeds.uniform(0, e) - 0.5)));
    double relevant =
        Math.sqrt(
            Vectors.meanSquare(once)
                / Vectors.meanSquare(Matrices.solve(firstOrder.motion(), once)));
    return new TimeScales(
        slowest,
        modes.stream().mapToDouble(Complex_F64::getMagnitude).max().orElse(Double.NaN),
        Math.max(LEAST_HORIZON, LIFETIMES / (relevant > slowest ? relevant : slowest)));
  }
}
