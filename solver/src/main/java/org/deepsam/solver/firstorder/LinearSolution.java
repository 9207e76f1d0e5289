package org.deepsam.solver.firstorder;

import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.economy.SteadyState;

/**
 * The model made linear in everything, its shocks included: ds = T·s·dt + B·dW, for a state s that
 * is zero in the steady state. A chain enters by the weights on its states, less their long-run
 * shares. In a large model s is a summary of the cells.
 *
 * @param motion T
 * @param noise B, with a column for each Brownian motion, and then some that give a chain its
 *     variance
 * @param observables each entry's response to s; NaN for one that {@link LinearSolutions#isCarried}
 *     denies
 * @param unknowns from s to the changes in the values, the cells and, if there is a chain, the
 *     weights on its states. In a large model the cells are right only in the sums that the
 *     equations and the observables take of them.
 * @param state from changes of that shape to s. It ignores the values.
 * @param error how far the last refinement of a large model's summary moved the solution, as a
 *     share; zero for any other
 */
public record LinearSolution(
    SteadyState steady,
    Dense motion,
    Dense noise,
    Dense observables,
    LinearMap unknowns,
    LinearMap state,
    double error) {
  /**
   * The covariance of s in the long run, which solves T·Σ + Σ·Tᵀ + B·Bᵀ = 0. By Smith's doubling,
   * after a Cayley transform.
   */
  public Dense covariance() {
    int n = motion.rows();
    double shift = Math.sqrt(0.1 * motion.norm());
    Dense inverse = Dense.identity(n).times(shift).plus(-1, motion).inverse();
    Dense step = inverse.times(2 * shift).plus(-1, Dense.identity(n));
    Dense impact = inverse.times(noise);
    Dense sum =
        Factors.sumOverPowers(step.transpose(), impact.times(impact.transpose()).times(2 * shift));
    if (!sum.isFinite()) {
      throw new UntrustedResultException(
          "the linear solution has a root of zero, so its variance has no bound. Declare every"
              + " total that the drift preserves.");
    }
    return sum;
  }

  LinearSolution within(double share) {
    return new LinearSolution(steady, motion, noise, observables, unknowns, state, share);
  }
}
