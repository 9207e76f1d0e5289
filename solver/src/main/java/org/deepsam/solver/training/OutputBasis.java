package org.deepsam.solver.training;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.firstorder.FirstOrderSolution;

/**
 * Derives what each output of the network does to the values: it absorbs some residual for a short
 * while, which keeps the correction smooth across cells.
 *
 * @param sizes of the equations' residuals
 * @param scaled the baseline's residuals over those sizes, with a row for each sample
 * @param weighed from such rows to what the loss sees of them
 */
record OutputBasis(
    Economy economy,
    FirstOrderSolution firstOrder,
    double[] sizes,
    Supplier<Dense> scaled,
    UnaryOperator<Dense> weighed) {
  /** A year: how fast the residual that a large model's output absorbs fades. */
  static final double SUMMARISED_RATE = 2;

  private static final double RATE = 10;
  private static final double SCALE = 3;
  private static final double[] SLOWER_RATES = {1, 0.2, 0.04, 0.008};

  /** A column for each output. A model's own valueScale replaces all but the prices'. */
  Dense derive() {
    double[] dynamic = economy.dynamic();
    double rate =
        firstOrder.hasSummary()
            ? SUMMARISED_RATE
            : Math.min(RATE, RATE * firstOrder.times().fastestRate());
    boolean whole = economy.hints().valueScale() || economy.methods().outputs() >= sizes.length;
    Dense residuals =
        whole ? Dense.diagonal(sizes) : usualResiduals(rate).transpose().scaledRows(sizes);
    Dense basis = firstOrder.absorbing(rate).times(residuals).times(SCALE);
    return economy.hints().valueScale()
        ? Dense.diagonal(
            Vectors.tabulate(dynamic.length, e -> dynamic[e] == 1 ? 1 : basis.get(e, e)))
        : basis;
  }

  /**
   * Where there are many values, a row for each principal component of the residuals that the
   * baseline leaves, and of what absorbing those for longer would leave.
   */
  private Dense usualResiduals(double rate) {
    int outputs = economy.methods().outputs();
    double[] inverseSizes = Vectors.tabulate(sizes.length, e -> 1 / sizes[e]);
    Dense images = weighed.apply(scaled.get());
    Dense root = leading(scaled.get(), images, 2 * outputs, variance -> 1 / Math.sqrt(variance));
    Dense all = Dense.zeros(0, sizes.length);
    for (double slower : SLOWER_RATES) {
      Dense moved =
          slower == 1
              ? root
              : firstOrder
                  .absorbing(slower * rate)
                  .times(root.scaledColumns(sizes).transpose())
                  .scaledRows(economy.dynamic())
                  .transpose()
                  .scaledColumns(inverseSizes);
      all = all.above(moved.times(1 / weighed.apply(moved).norm()));
    }
    // Where the loss counts effects, an output is as large as the residual that it must remove.
    double length =
        images.columns() > sizes.length
            ? ResidualEffects.usualLength(images)
            : Math.sqrt((double) sizes.length / outputs);
    return leading(all, weighed.apply(all), outputs, variance -> length / variance);
  }

  /**
   * The sums of some rows whose images are the principal components of the rows' images, each with
   * the length variance·factor(variance).
   */
  private static Dense leading(Dense rows, Dense images, int most, DoubleUnaryOperator factor) {
    return images
        .times(Components.ofRows(images, most, 1e-14).scaled(factor).transpose())
        .transposeTimes(rows);
  }
}
