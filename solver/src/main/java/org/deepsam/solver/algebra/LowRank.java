package org.deepsam.solver.algebra;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.ArrayUtils;
import org.deepsam.common.Vectors;

/** A matrix as the product of a tall one and a wide one. */
public record LowRank(Dense left, Dense right) implements LinearMap {
  /**
   * By Gram-Schmidt with pivoting. Empty if more than so many terms are needed to bring every row
   * within the tolerance, as a share of its own length.
   */
  public static Optional<LowRank> of(Dense matrix, double tolerance, int most) {
    List<double[]> rest = matrix.rowList();
    rest.forEach(
        row ->
            Vectors.scale(row, 1 / Math.max(Math.sqrt(Vectors.dot(row, row)), Double.MIN_NORMAL)));
    List<double[]> basis = new ArrayList<>();
    while (basis.size() <= most) {
      double[] squares = rest.stream().mapToDouble(row -> Vectors.dot(row, row)).toArray();
      double largest = Vectors.maxAbs(squares);

      if (largest <= tolerance * tolerance && !basis.isEmpty()) {
        Dense right = Dense.ofRows(basis);
        return Optional.of(new LowRank(matrix.times(right.transpose()), right));
      } else if (!(largest > 0)) {
        break;
      }
      double[] next = rest.get(ArrayUtils.indexOf(squares, largest)).clone();
      basis.forEach(earlier -> Vectors.addScaled(next, -Vectors.dot(next, earlier), earlier));
      Vectors.scale(next, 1 / Math.sqrt(Vectors.dot(next, next)));
      basis.add(next);
      rest.forEach(row -> Vectors.addScaled(row, -Vectors.dot(row, next), next));
    }
    return Optional.empty();
  }

  @Override
  public int columns() {
    return right.columns();
  }

  @Override
  public Dense times(Dense block) {
    return left.times(right.times(block));
  }

  @Override
  public Dense transposeTimes(Dense block) {
    return right.transposeTimes(left.transposeTimes(block));
  }
}
