package org.deepsam.solver.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode;

/** Fusion and row reuse have many corners, so random graphs look for them. */
class RandomGraphTest {
  private static final int SIZE = 6;

  private static Node grow(Node input, SplittableRandom random) {
    List<Node> nodes = new ArrayList<>(List.of(input, Node.constant(0, 1, -1, 0.5, 0, 2)));
    for (int n = 0; n < 25; n++) {
      Node x = nodes.get(random.nextInt(nodes.size()));
      Node y = nodes.get(random.nextInt(nodes.size()));
      int[] index = random.ints(SIZE, 0, SIZE).toArray();
      nodes.add(
          switch (random.nextInt(10)) {
            case 0 -> x.plus(y);
            case 1 -> x.minus(y);
            case 2 -> x.times(y).times(0.5);
            case 3 -> x.select(index);
            case 4 -> x.scatter(index, SIZE);
            case 5 ->
                x.map(Elementwise.LOGISTIC).minus(x.times(-1).map(Elementwise.LOGISTIC).times(y));
            case 6 -> x.times(x.times(1.7).map(Elementwise.LOGISTIC));
            case 7 -> x.minus(x.select(index)).times(-0.8).map(Elementwise.TANH);
            case 8 ->
                x.minus(y)
                    .times(x.minus(y).map(Elementwise.LOGISTIC))
                    .plus(y.minus(x).map(Elementwise.LOGISTIC));
            default -> Node.concat(List.of(x, y.map(Elementwise.TANH))).slice(3, SIZE);
          });
    }
    return Node.concat(nodes.subList(nodes.size() - 5, nodes.size()));
  }

  private static double[] run(Engine engine, Node input, Node output, double[] point) {
    return new BatchFunction(new ProgramBuilder(engine, 3), List.of(input), output).at(point);
  }

  @Property(tries = 400, seed = "1")
  void simdMatchesTheReferenceAndBothModesMatchFiniteDifferences(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Node input = Node.input(SIZE);
    Node output = grow(input, random);
    double[] point = random.doubles(SIZE, -1, 1).toArray();
    double[] direction = random.doubles(SIZE, -1, 1).toArray();
    double[] seedVector = random.doubles(output.size(), -1, 1).toArray();
    Engine reference = new ReferenceEngine();
    Node tangent = ForwardMode.tangent(output, input, Node.constant(direction));
    Node gradient = new ReverseMode(output, Node.constant(seedVector)).gradient(input);
    Node all = Node.concat(List.of(output, tangent, gradient));
    double[] exact = run(reference, input, all, point);
    double scale = 1 + Vectors.maxAbs(exact);
    // Without the derivatives, fewer scalars have several readers, and other fusions apply.
    assertThat(run(Fixtures.simd(), input, output, point))
        .containsExactly(Arrays.copyOf(exact, output.size()), within(2e-5 * scale));
    assertThat(run(Fixtures.simd(), input, all, point))
        .containsExactly(exact, within(2e-5 * scale));

    DoubleFunction<double[]> moved =
        h ->
            run(reference, input, output, Vectors.tabulate(SIZE, i -> point[i] + h * direction[i]));
    double[] slope = Vectors.minus(moved.apply(1e-6), moved.apply(-1e-6));
    Vectors.scale(slope, 1 / 2e-6);
    assertThat(run(reference, input, tangent, point)).containsExactly(slope, within(1e-7 * scale));
    assertThat(Vectors.dot(run(reference, input, gradient, point), direction))
        .isCloseTo(Vectors.dot(seedVector, slope), within(1e-6 * scale));
  }
}
