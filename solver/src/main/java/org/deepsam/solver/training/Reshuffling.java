package org.deepsam.solver.training;

import java.util.Optional;
import java.util.function.Supplier;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.firstorder.FirstOrderSolution;

/**
 * How a residual moves agents between the cells of a large model. Values that are right to six
 * digits can still have wrong slopes on a fine grid, so the output basis and the loss both count
 * this.
 *
 * @param moves {@link FirstOrderSolution#reshuffling}
 * @param weight in the loss
 */
record Reshuffling(LinearMap moves, LinearMap absorbing, double[] sizes, double weight) {
  /**
   * Empty unless the model is large, and its values move its agents. The baseline's residuals over
   * their sizes are in rows.
   */
  static Optional<Reshuffling> of(
      FirstOrderSolution firstOrder, double[] sizes, Supplier<Dense> scaled) {
    return firstOrder
        .reshuffling()
        .map(
            moves ->
                new Reshuffling(moves, firstOrder.absorbing(OutputBasis.SUMMARISED_RATE), sizes, 1))
        .map(
            plain ->
                new Reshuffling(
                    plain.moves,
                    plain.absorbing,
                    sizes,
                    ResidualEffects.WEIGHT
                        * ResidualEffects.usualLength(scaled.get())
                        / ResidualEffects.usualLength(plain.from(scaled.get()))))
        .filter(weighted -> Double.isFinite(weighted.weight));
  }

  /** For each row of residuals over their sizes. */
  Dense from(Dense scaled) {
    return moves
        .times(absorbing.times(scaled.scaledColumns(sizes).transpose()))
        .transpose()
        .times(weight);
  }

  /**
   * The part that outputs in some basis can change, as rows to be applied to a residual over its
   * sizes.
   */
  Dense within(Dense basis) {
    Dense axes = Components.ofRows(moves.times(basis).transpose(), basis.columns(), 1e-12).axes();
    return absorbing
        .transposeTimes(moves.transposeTimes(axes.transpose()))
        .transpose()
        .scaledColumns(sizes)
        .times(weight);
  }
}
