package org.deepsam.solver.sparse;

import java.util.ArrayList;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Band;
import org.deepsam.solver.algebra.BandedFactors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Sparse;

/**
 * A rational Krylov basis of a sparse matrix M: some columns, and what solves with σ·I − M make of
 * them.
 */
final class Krylov {
  /** Of a column's length. What is left of it beyond the basis is rounding. */
  private static final double NEGLIGIBLE = 1e-9;

  private final Sparse matrix;
  private final Band band;

  /**
   * The roots of the weights in which the basis is orthonormal, and in which a projection of M
   * stays stable.
   */
  private final double[] roots;

  /** Times the roots, and with a row for each vector. */
  private final List<Dense> blocks = new ArrayList<>();

  Krylov(Sparse matrix, Band band, Dense start, double slowest) {
    this.matrix = matrix;
    this.band = band;
    Dense ones = Dense.column(Vectors.tabulate(matrix.rows(), e -> 1));
    try (BandedFactors factors = band.factor(slowest, matrix)) {
      double[] left = factors.transposeTimes(ones).entries();
      double[] right = factors.times(ones).entries();
      roots =
          Vectors.tabulate(
              left.length,
              e ->
                  Math.abs(left[e] / right[e]) > 0 && Double.isFinite(left[e] / right[e])
                      ? Math.sqrt(Math.abs(left[e] / right[e]))
                      : 1);
    }
    add(start);
  }

  /** Two solves at each shift, each from the vectors that were added last. */
  void extend(double[] shifts) {
    for (int k = 0; k < shifts.length && last().rows() > 0; k++) {
      try (BandedFactors factors = band.factor(shifts[k], matrix)) {
        add(factors.times(unscaled(last())));
        add(factors.times(unscaled(last())));
      }
    }
  }

  private Dense last() {
    return blocks.get(blocks.size() - 1);
  }

  private Dense unscaled(Dense rows) {
    return rows.scaledColumns(Vectors.tabulate(roots.length, e -> 1 / roots[e])).transpose();
  }

  /** Gram-Schmidt, twice. */
  private void add(Dense columns) {
    Dense block = columns.scaledRows(roots);
    for (int pass = 0; pass < 2; pass++) {
      double[] lengths =
          block.map(x -> x * x).transposeTimes(Vectors.tabulate(roots.length, e -> 1));
      for (Dense earlier : blocks) {
        block = block.plus(-1, earlier.transposeTimes(earlier.times(block)));
      }
      List<double[]> kept = new ArrayList<>();
      List<double[]> vectors = block.transpose().rowList();
      for (int k = 0; k < lengths.length; k++) {
        double[] vector = vectors.get(k);
        kept.forEach(other -> Vectors.addScaled(vector, -Vectors.dot(vector, other), other));
        double length = Math.sqrt(Vectors.dot(vector, vector));
        if (length > (pass == 0 ? NEGLIGIBLE : 0.1) * Math.sqrt(lengths[k])) {
          Vectors.scale(vector, 1 / length);
          kept.add(vector);
        }
      }
      block =
          Dense.of(kept.size(), roots.length, Vectors.concat(kept.toArray(double[][]::new)))
              .transpose();
    }
    blocks.add(block.transpose());
  }

  private Dense all() {
    return Dense.of(
        blocks.stream().mapToInt(Dense::rows).sum(),
        roots.length,
        Vectors.concat(blocks.stream().map(Dense::entries).toArray(double[][]::new)));
  }

  /** The vectors, as columns. */
  Dense basis() {
    return unscaled(all());
  }

  /** The same, times the weights, so that its transpose times the basis is the identity. */
  Dense dual() {
    return all().scaledColumns(roots).transpose();
  }
}
