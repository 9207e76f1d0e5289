package org.deepsam.simulation.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepCheckTest {
  private static final double ROUNDING = 1e-6;

  private static Simulated with(double mean, double sd) {
    return new Simulated(new double[] {mean, sd}, Simulated.OK);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0.1, 1.00001, 0.1001, true",
    "1, 0.1, 1.01, 0.1, false",
    "1, 0.1, 1, 0.11, false",
    "1, 0.1, NaN, NaN, false",
    "1, 0.1, 1, NaN, false",
    "NaN, NaN, 1, 0.1, false",
    "1, 0.1, Infinity, Infinity, false",
    "1, NaN, 2, NaN, false",
    "NaN, NaN, NaN, NaN, true"
  })
  void momentsAgreeOnlyIfBothStepsGiveTheSame(
      double mean, double sd, double fineMean, double fineSd, boolean agree) {
    assertThat(StepCheck.agree(with(mean, sd), with(fineMean, fineSd), ROUNDING, 1))
        .isEqualTo(agree);
  }

  @Test
  void aPathThatFailsAtOnlyOneStepDoesNotAgree() {
    Simulated failed = Simulated.failed(2, "infeasible");
    assertThat(StepCheck.agree(with(1, 0.1), failed, ROUNDING, 1)).isFalse();
    assertThat(StepCheck.agree(failed, with(1, 0.1), ROUNDING, 1)).isFalse();
    assertThat(StepCheck.agree(failed, failed, ROUNDING, 1)).isTrue();
  }

  @Test
  void aShareOfTheToleranceRefusesWhatTheWholeAllows() {
    assertThat(StepCheck.agree(with(1, 0.1005), with(1, 0.1), ROUNDING, 1)).isTrue();
    assertThat(StepCheck.agree(with(1, 0.1005), with(1, 0.1), ROUNDING, 0.25)).isFalse();
  }
}
