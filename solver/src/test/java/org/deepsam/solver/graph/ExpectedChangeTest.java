package org.deepsam.solver.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.nd4j.Nd4jEngine;
import org.deepsam.solver.engine.reference.ReferenceEngine;

/** Itô's term on every engine, against finite differences of the function itself. */
class ExpectedChangeTest {
  private static final double STEP = 1e-3;

  private static Node function(Node x) {
    Node hidden = x.dense(new Layer(0, 3, 4));
    Node gelu = hidden.times(hidden.times(1.702).map(Elementwise.LOGISTIC));
    return Node.concat(
        List.of(
            gelu.dense(new Layer(1, 4, 2)).map(Elementwise.TANH),
            x.times(x).plus(1).map(Elementwise.LOG).total(),
            x.map(Elementwise.EXP).max(x.times(3))));
  }

  private static BatchFunction compile(Engine engine, long seed, Node x, Node result) {
    SplittableRandom random = new SplittableRandom(seed);
    ProgramBuilder builder = new ProgramBuilder(engine, 1);
    builder.weights(
        List.of(
            engine.matrix(3, 4, random.doubles(12, -1, 1).toArray()),
            engine.matrix(4, 2, random.doubles(8, -1, 1).toArray())));
    return new BatchFunction(builder, List.of(x), result);
  }

  @Property(tries = 6, seed = "1")
  void theExpectedChangeIsTheDriftsSlopePlusHalfTheCurvatureAlongEachNoise(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(~seed);
    double[] at = random.doubles(3, -1, 0.5).toArray();
    double[] drift = random.doubles(3, -1, 1).toArray();
    List<double[]> noises =
        List.of(random.doubles(3, -1, 1).toArray(), random.doubles(3, -1, 1).toArray());
    Node x = Node.input(3);
    BatchFunction plain = compile(new ReferenceEngine(), seed, x, function(x));
    BiFunction<double[], Double, double[]> moved =
        (along, step) -> plain.at(Vectors.tabulate(3, e -> at[e] + step * along[e]));
    double[] expected = Vectors.minus(moved.apply(drift, STEP), moved.apply(drift, -STEP));
    Vectors.scale(expected, 0.5 / STEP);
    for (double[] noise : noises) {
      Vectors.addScaled(
          expected, 0.5 / (STEP * STEP), Vectors.minus(moved.apply(noise, STEP), plain.at(at)));
      Vectors.addScaled(
          expected, 0.5 / (STEP * STEP), Vectors.minus(moved.apply(noise, -STEP), plain.at(at)));
    }
    Node change =
        ForwardMode.expectedChange(
            function(x), x, Node.constant(drift), noises.stream().map(Node::constant).toList());
    for (Engine engine : List.of(new ReferenceEngine(), Fixtures.simd(), new Nd4jEngine())) {
      assertThat(compile(engine, seed, x, change).at(at))
          .as(engine.name())
          .containsExactly(expected, within(5e-5));
    }
  }
}
