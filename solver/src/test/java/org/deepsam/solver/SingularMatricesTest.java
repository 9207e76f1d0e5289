package org.deepsam.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sizes reach the inverse by minors, the factors in Java, and LAPACK. */
class SingularMatricesTest {
  private final Random random = new Random(1);

  private DMatrixRMaj drawn(int rows, int columns) {
    return RandomMatrices_DDRM.rectangle(rows, columns, -1, 1, random);
  }

  private static void assertAllNaN(double[] entries) {
    assertThat(Arrays.stream(entries).filter(Double::isNaN).count()).isEqualTo(entries.length);
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "3, 2", "3, 1", "5, 2", "20, 19", "160, 159", "160, 100"})
  void aSystemThatIsSingularButForRoundingGivesNaN(int size, int rank) {
    for (int trial = 0; trial < (size < 100 ? 200 : 5); trial++) {
      DMatrixRMaj square = Matrices.product(drawn(size, rank), drawn(rank, size));
      assertAllNaN(Matrices.solve(square, drawn(size, 1).data));
      assertAllNaN(Matrices.inverse(square).data);
      DMatrixRMaj tall = Matrices.product(drawn(size + 3, rank), drawn(rank, size));
      assertAllNaN(Matrices.leastSquares(tall, drawn(size + 3, 2)).data);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 20, 160})
  void unknownsInVeryDifferentUnitsAreSolvedFor(int size) {
    double[] units = Vectors.tabulate(size, e -> Math.pow(10, 12 * (e % 3 - 1)));
    DMatrixRMaj square = drawn(size, size);
    DMatrixRMaj tall = drawn(size + 3, size);
    CommonOps_DDRM.multCols(square, units);
    CommonOps_DDRM.multRows(Vectors.tabulate(size, e -> e % 2 == 0 ? 1e-9 : 1e9), square);
    CommonOps_DDRM.multCols(tall, units);
    double[] x = Vectors.tabulate(size, e -> 1 / units[e]);
    double[] right = Matrices.times(square, x);
    double[][] solutions = {
      Matrices.solve(square, right),
      Matrices.times(Matrices.inverse(square), right),
      Matrices.leastSquares(tall, DMatrixRMaj.wrap(size + 3, 1, Matrices.times(tall, x))).data
    };
    for (double[] solved : solutions) {
      assertThat(Vectors.tabulate(size, e -> solved[e] * units[e]))
          .containsExactly(Vectors.tabulate(size, e -> 1), within(1e-6));
    }
  }
}
