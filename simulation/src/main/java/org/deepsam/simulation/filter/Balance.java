package org.deepsam.simulation.filter;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

/**
 * The few sums of the state that best link past shocks to future series, by balanced truncation.
 * The filter keeps the uncertainty about these alone.
 *
 * @param keep a column for each sum, laid out row by row
 * @param directions a row for each, which moves that sum alone
 * @param rank how many sums there are. Each has a variance of one in the long run.
 */
public record Balance(double[] keep, double[] directions, int rank) {
  /** Of the strongest link. A weaker one is rounding. */
  private static final double LEAST_LINK = 1e-7;

  /** Of a series without data, against one with. */
  private static final double UNOBSERVED_WEIGHT = 0.3;

  /**
   * @param step a period of the linear solution, as in {@link LinearDynamics}
   * @param shocks how many of the last states are to be followed in any case
   * @param withData how many of the first observables have data
   */
  static Balance of(Dense step, int states, int shocks, int withData, int rank) {
    Dense motion = step.block(0, states, 0, states);
    Dense impact = step.block(states, step.rows(), 0, states);
    Dense reach = Factors.sumOverPowers(motion, impact.transposeTimes(impact));
    int observed = (step.columns() - states) / 2;
    int from = Math.max(0, states - shocks);
    Dense effects = step.block(0, step.rows(), from, step.columns());
    Dense surprises = effects.block(states, step.rows(), 0, effects.columns());
    double[] variances =
        surprises.map(x -> x * x).transposeTimes(Vectors.tabulate(surprises.rows(), row -> 1));
    // Each series is measured by how far one period's shocks move it.
    Dense seen =
        effects
            .block(0, states, 0, effects.columns())
            .scaledColumns(
                Vectors.tabulate(
                    variances.length,
                    e ->
                        variances[e] < 1e-24
                            ? 0
                            : (e >= states - from && (e - states + from) % observed < withData
                                    ? 1
                                    : UNOBSERVED_WEIGHT)
                                / Math.sqrt(variances[e])));
    Dense matter = Factors.sumOverPowers(motion.transpose(), seen.times(seen.transpose()));
    if (!reach.isFinite() || !matter.isFinite()) {
      throw new UntrustedResultException(
          "the linear solution has a root of zero, so its state has no long-run distribution to"
              + " start the filter from. Declare every total that the drift preserves.");
    }
    Dense root = Factors.squareRoot(reach);
    Factors.Eigensystem links = Factors.ofSymmetric(root.times(matter).times(root));
    double strongest = Vectors.maxAbs(links.values());
    int[] kept =
        IntStream.range(0, links.values().length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -links.values()[k]))
            .mapToInt(Integer::intValue)
            .filter(k -> links.values()[k] > LEAST_LINK * LEAST_LINK * strongest)
            .limit(rank)
            .toArray();

    Dense directions = Dense.ofRows(List.of(links.vectors())).selectRows(kept).times(root);
    return new Balance(
        matter
            .times(directions.transpose())
            .scaledColumns(Vectors.tabulate(kept.length, k -> 1 / links.values()[kept[k]]))
            .entries(),
        directions.entries(),
        kept.length);
  }

  int states() {
    return keep.length / rank;
  }

  Dense sums() {
    return Dense.of(states(), rank, keep);
  }

  Dense moves() {
    return Dense.of(rank, states(), directions);
  }
}
