package org.deepsam.solver.algebra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.deepsam.common.Vectors;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sizes reach the inverse by minors, the factors in Java, and LAPACK. */
class SingularMatricesTest {
  private final Random random = new Random(1);

  private Dense drawn(int rows, int columns) {
    return new Dense(RandomMatrices_DDRM.rectangle(rows, columns, -1, 1, random));
  }

  private static void assertAllNaN(double[] entries) {
    assertThat(Arrays.stream(entries).filter(Double::isNaN).count()).isEqualTo(entries.length);
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "3, 2", "3, 1", "5, 2", "20, 19", "160, 159", "160, 100"})
  void aSystemThatIsSingularButForRoundingGivesNaN(int size, int rank) {
    for (int trial = 0; trial < (size < 100 ? 200 : 5); trial++) {
      Dense square = drawn(size, rank).times(drawn(rank, size));
      assertAllNaN(square.solve(drawn(size, 1).entries()));
      assertAllNaN(square.inverse().entries());
      Dense tall = drawn(size + 3, rank).times(drawn(rank, size));
      assertAllNaN(Factors.leastSquares(tall, drawn(size + 3, 2)).entries());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 20, 160})
  void unknownsInVeryDifferentUnitsAreSolvedFor(int size) {
    double[] units = Vectors.tabulate(size, e -> Math.pow(10, 12 * (e % 3 - 1)));
    Dense square =
        drawn(size, size)
            .scaledColumns(units)
            .scaledRows(Vectors.tabulate(size, e -> e % 2 == 0 ? 1e-9 : 1e9));
    Dense tall = drawn(size + 3, size).scaledColumns(units);
    double[] x = Vectors.tabulate(size, e -> 1 / units[e]);
    double[] right = square.times(x);
    double[][] solutions = {
      square.solve(right),
      square.inverse().times(right),
      Factors.leastSquares(tall, Dense.of(size + 3, 1, tall.times(x))).entries()
    };
    for (double[] solved : solutions) {
      assertThat(Vectors.tabulate(size, e -> solved[e] * units[e]))
          .containsExactly(Vectors.tabulate(size, e -> 1), within(1e-6));
    }
  }

  @Test
  void aLibraryThatInvertsWronglyIsNotUsed() {
    assertThat(Lapack.invertsRightly(Lapack::invert)).isTrue();
    assertThat(Lapack.invertsRightly(matrix -> true)).isFalse();
  }
}
