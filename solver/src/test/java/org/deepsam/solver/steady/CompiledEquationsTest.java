package org.deepsam.solver.steady;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.deepsam.common.Parallel;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.graph.Node;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompiledEquationsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 6})
  void threadsThatShareAJacobianPutEachColumnInItsPlace(int threads) {
    int n = 333;
    Node x = Node.input(n);
    // F_i = x_i·x_0, whose Jacobian is not symmetric.
    CompiledEquations equations =
        new CompiledEquations(x.times(x.slice(0, 1).repeat(n)), List.of(x), 16);
    double[] point = Vectors.tabulate(n, i -> i + 2);
    Dense expected =
        Dense.tabulate(n, n, (i, j) -> (i == j ? point[0] : 0) + (j == 0 ? point[i] : 0));
    assertThat(Parallel.with(threads, () -> equations.jacobian(List.of(point))).entries())
        .containsExactly(expected.entries());
  }
}
