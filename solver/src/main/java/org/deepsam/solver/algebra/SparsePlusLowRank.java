package org.deepsam.solver.algebra;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A sparse matrix and a few dense terms, as where agents meet through prices and sums. */
public record SparsePlusLowRank(Sparse sparse, LowRank thin) implements LinearMap {
  @Override
  public int columns() {
    return sparse.columns();
  }

  @Override
  public Dense times(Dense block) {
    return sparse.times(block).plus(thin.times(block));
  }

  @Override
  public Dense transposeTimes(Dense block) {
    return sparse.transposeTimes(block).plus(thin.transposeTimes(block));
  }

  public SparsePlusLowRank select(int[] rows, int[] columns) {
    return new SparsePlusLowRank(
        sparse.select(rows, columns),
        new LowRank(
            thin.left().selectRows(rows),
            thin.right().select(IntStream.range(0, thin.right().rows()).toArray(), columns)));
  }

  public SparsePlusLowRank plus(LowRank other) {
    return new SparsePlusLowRank(
        sparse, new LowRank(thin.left().beside(other.left()), thin.right().above(other.right())));
  }

  /**
   * (diag(shifts) − this)⁻¹, by Woodbury's identity.
   *
   * @param inner the rising positions that the band covers, which share one shift. The others must
   *     be few.
   */
  public LinearMap shiftedInverse(double[] shifts, int[] inner, Band band) {
    int n = columns();
    int[] all = IntStream.range(0, n).toArray();
    int[] outer = IntStream.range(0, n).filter(e -> Arrays.binarySearch(inner, e) < 0).toArray();
    BandedFactors factors = band.factor(shifts[inner[0]], sparse.select(inner, inner));
    // The matrix is base − left·right, where the base is the identity outside the band.
    Dense units = Dense.tabulate(n, outer.length, (row, k) -> row == outer[k] ? 1 : 0);
    Dense outerRows = sparse.select(outer, all).toDense();
    Dense left = thin.left().beside(sparse.select(all, outer).toDense()).beside(units);
    Dense right =
        thin.right()
            .above(units.transpose())
            .above(
                Dense.tabulate(
                    outer.length,
                    n,
                    (k, column) ->
                        column == outer[k]
                            ? 1 - shifts[column]
                            : Arrays.binarySearch(outer, column) < 0
                                ? outerRows.get(k, column)
                                : 0));
    Dense spread = within(inner, factors::times, left);
    LowRank update = new LowRank(spread.times(right.times(spread).resolvent(1)), right);
    return LinearMap.of(
        n,
        block -> {
          Dense base = within(inner, factors::times, block);
          return base.plus(update.times(base));
        },
        block -> within(inner, factors::transposeTimes, block.plus(update.transposeTimes(block))));
  }

  /** Applies a map to some rows of a block, and leaves the others as they are. */
  public static Dense within(int[] rows, UnaryOperator<Dense> map, Dense block) {
    double[] entries = block.entries().clone();
    double[] mapped = map.apply(block.selectRows(rows)).entries();
    int width = block.columns();
    for (int k = 0; k < rows.length; k++) {
      System.arraycopy(mapped, k * width, entries, rows[k] * width, width);
    }
    return Dense.of(block.rows(), width, entries);
  }
}
