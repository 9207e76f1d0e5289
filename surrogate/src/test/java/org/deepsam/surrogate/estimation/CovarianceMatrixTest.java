package org.deepsam.surrogate.estimation;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.deepsam.common.BadInputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CovarianceMatrixTest {
  @ParameterizedTest
  @CsvSource({
    "NaN, NaN, 1, no finite number for b and a",
    "0, 0, Infinity, no finite number for b and b",
    "0, 0, NaN, diagonal is not positive for b",
    "0.1, 0.2, 1, not symmetric in b and a",
    "1, 1, 1, is singular in the moments",
    "2, 2, 1, not positive definite"
  })
  void aMatrixThatIsNoCovarianceIsRefused(double upper, double lower, double last, String message) {
    double[][] matrix = {{1, upper}, {lower, last}};
    assertThatThrownBy(() -> new CovarianceMatrix(matrix, List.of("a", "b"), "the covariance"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
