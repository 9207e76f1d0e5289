package org.deepsam.solver.algebra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.apache.commons.lang3.SerializationUtils;
import org.deepsam.common.Vectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sizes reach plain Java and LAPACK. */
class NormalEquationsTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 61})
  void twoPartsGiveTheFitAndTheRemaindersOfQr(int regressors) {
    int first = regressors + 2;
    Dense rows = Dense.tabulate(200, first + 3, (row, column) -> random.nextGaussian());
    NormalEquations equations =
        SerializationUtils.roundtrip(NormalEquations.of(rows.block(0, 70, 0, first + 3)))
            .plus(NormalEquations.of(rows.block(70, 200, 0, first + 3)));
    Dense x = rows.block(0, 200, 0, regressors);
    Dense y = rows.block(0, 200, first, first + 3);
    Dense found = equations.regress(regressors, first).orElseThrow();
    assertThat(found.entries())
        .containsExactly(Factors.leastSquares(x, y).entries(), within(1e-12));
    double[] left = Vectors.minus(y.transpose().row(1), x.times(found.transpose().row(1)));
    assertThat(equations.remainder(found, first, 1))
        .isCloseTo(Vectors.dot(left, left), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 61})
  void aRegressorThatNearlyRepeatsAnotherIsRefused(int regressors) {
    Dense drawn = Dense.tabulate(200, regressors + 1, (row, column) -> random.nextGaussian());
    NormalEquations equations =
        NormalEquations.of(
            Dense.tabulate(
                200,
                regressors + 1,
                (row, column) ->
                    column == regressors - 1
                        ? drawn.get(row, 0) + 1e-5 * drawn.get(row, column)
                        : drawn.get(row, column)));
    assertThat(equations.regress(regressors, regressors)).isEmpty();
    assertThat(equations.regress(regressors - 1, regressors)).isPresent();
  }
}
