package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.jspecify.annotations.Nullable;

/** The aggregate chain as a function of the free parameters. Safe for many threads. */
public final class Switching {
  private final MarkovChain reference;
  private final ParameterBounds bounds;
  private final double[] atCentre;
  private final @Nullable BatchFunction factors;

  /** The equations were built from the input {@code free} and the {@code others}. */
  Switching(
      MarkovChain given, Equations probe, ParameterBounds bounds, Node free, List<Node> others) {
    this.bounds = bounds;
    Node factor = factor(given, probe);
    if (others.stream().anyMatch(factor::dependsOn)) {
      throw new IllegalArgumentException("switchingSpeed may depend on parameters alone");
    }
    factors =
        factor.isConstant()
            ? null
            : new BatchFunction(
                new ProgramBuilder(new ReferenceEngine(), 1), List.of(free), factor);
    atCentre = factors == null ? factor.values() : factors.at(bounds.centre());
    if (!corners()
        .flatMapToDouble(point -> Arrays.stream(factors == null ? atCentre : factors.at(point)))
        .allMatch(one -> one > 0 && Double.isFinite(one))) {
      throw new IllegalArgumentException(
          "the speed at which the aggregate states switch must be above zero everywhere within the"
              + " bounds under free");
    }
    reference = probe.speed().isEmpty() ? given : faster(given, atCentre);
  }

  private static Node factor(MarkovChain chain, Equations equations) {
    return Node.of(equations.speed().orElse(Tensor.of(1)).expand(List.of(chain.axis())));
  }

  private static MarkovChain faster(MarkovChain chain, double[] byState) {
    int n = chain.size();
    return new MarkovChain(
        chain.axis().labels(),
        Vectors.tabulate(n * n, e -> byState[e / n] * chain.rate(e / n, e % n)));
  }

  private Stream<double[]> corners() {
    return IntStream.range(0, 1 << bounds.size())
        .mapToObj(corner -> bounds.fromUnit(Vectors.tabulate(bounds.size(), p -> corner >> p & 1)));
  }

  /** Whether a free parameter moves some rate. */
  public boolean isFree() {
    return factors != null;
  }

  /** The chain at the centre of the bounds. */
  public MarkovChain reference() {
    return reference;
  }

  public MarkovChain at(double[] parameters) {
    return isFree() ? faster(reference, speeds(parameters)) : reference;
  }

  /** Each state's exit rate, relative to the reference chain's. */
  public synchronized double[] speeds(double[] parameters) {
    double[] own = factors == null ? atCentre : factors.at(parameters);
    return Vectors.tabulate(own.length, z -> own[z] / atCentre[z]);
  }

  /** Of those speeds, over the corners and the centre of the bounds. */
  public DoubleSummaryStatistics speedRange() {
    return DoubleStream.concat(
            DoubleStream.of(1),
            isFree()
                ? corners().map(this::speeds).flatMapToDouble(Arrays::stream)
                : DoubleStream.empty())
        .summaryStatistics();
  }

  /** The current state's speed, in the graph that the equations belong to. */
  Node speed(Equations equations, Node state) {
    return isFree()
        ? factor(reference, equations)
            .times(Node.constant(atCentre).map(Elementwise.RECIPROCAL))
            .times(state)
            .total()
        : Node.constant(1);
  }
}
