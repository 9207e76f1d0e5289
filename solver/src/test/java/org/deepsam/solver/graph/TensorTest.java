package org.deepsam.solver.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class TensorTest {
  private static final Axis I = Axis.of("i", 2);
  private static final Axis J = Axis.of("j", 3);
  private static final Tensor TABLE = Tensor.of(new double[] {1, 2, 3, 4, 5, 6}, I, J);

  private static double[] of(Tensor tensor) {
    return Node.of(tensor).values();
  }

  @Test
  void operandsLineUpByAxisNotByPosition() {
    Tensor sum = Tensor.of(new double[] {10, 20, 30}, J).plus(TABLE);
    assertThat(sum.axes()).containsExactly(J, I);
    assertThat(of(sum)).containsExactly(11, 14, 22, 25, 33, 36);
    assertThat(of(TABLE.mean(J))).containsExactly(2, 5);
    assertThat(of(TABLE.sum())).containsExactly(21);
    assertThat(of(TABLE.at(J, 1))).containsExactly(2, 5);
  }

  @Test
  void takingPastAnEndGivesZero() {
    assertThat(of(TABLE.take(J, J, k -> k + 1))).containsExactly(2, 3, 0, 5, 6, 0);
    assertThat(of(TABLE.take(I, Axis.of("k", 3), k -> k - 1)))
        .containsExactly(0, 0, 0, 1, 2, 3, 4, 5, 6);
  }

  @Test
  void shapeMistakesNameTheAxes() {
    assertThatThrownBy(() -> TABLE.mean(Axis.of("k", 3)))
        .hasMessageContaining("i[2], j[3]")
        .hasMessageContaining("k[3]");
    assertThatThrownBy(() -> TABLE.plus(Tensor.of(new double[4], Axis.of("j", 4))))
        .hasMessageContaining("share a name");
  }

  @Test
  void tanhMatchesTheJdkOnBothSidesOfItsSeries() {
    for (double x = 1e-12; x < 20; x *= 1.1) {
      assertThat(Elementwise.TANH.apply(-x)).isCloseTo(Math.tanh(-x), withinPercentage(1e-11));
    }
  }
}
