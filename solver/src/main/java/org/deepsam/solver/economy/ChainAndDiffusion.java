package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.jspecify.annotations.Nullable;

/**
 * A Markov chain beside some Brownian motions, as a function of the free parameters. Safe for many
 * threads.
 */
final class ChainAndDiffusion implements AggregateProcess {
  private final MarkovChain reference;
  private final boolean riskless;
  private final Diffusion diffusion;
  private final StationaryDistribution stationary;
  private final ParameterBounds bounds;
  private final double[] atCentre;
  private final @Nullable BatchFunction factors;

  /** The equations were built from the input {@code free} and the {@code others}. */
  ChainAndDiffusion(
      MarkovChain given,
      boolean riskless,
      Diffusion diffusion,
      Equations probe,
      ParameterBounds bounds,
      Node free,
      List<Node> others) {
    this.bounds = bounds;
    this.diffusion = diffusion;
    this.riskless = riskless;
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
    if (!bounds
        .corners()
        .flatMapToDouble(point -> Arrays.stream(factors == null ? atCentre : factors.at(point)))
        .allMatch(one -> one > 0 && Double.isFinite(one))) {
      throw new IllegalArgumentException(
          "the speed at which the aggregate states switch must be above zero everywhere within the"
              + " bounds under free");
    }
    reference = probe.speed().isEmpty() ? given : faster(given, atCentre);
    stationary = StationaryDistribution.of(reference);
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

  @Override
  public Diffusion diffusion() {
    return diffusion;
  }

  @Override
  public boolean isRandom() {
    return diffusion.isRandom() || switches();
  }

  @Override
  public boolean switches() {
    return !riskless
        && IntStream.range(0, reference.size())
            .anyMatch(z -> stationary.shares()[z] * reference.exitRate(z) > 1e-12);
  }

  @Override
  public StationaryDistribution stationary() {
    return stationary;
  }

  @Override
  public void requireStationary() {
    if (riskless && diffusion.motions() > 0) {
      throw new BadInputException(
          "solver.riskless turns the shocks off, so there are no long-run moments. Use"
              + " steady-state, or remove that key.");
    }
    if (reference.size() > 1 && (riskless || !stationary.unique())) {
      throw new BadInputException(
          (riskless
                  ? "solver.riskless turns switching off"
                  : "under switching, some states never reach each other")
              + ", so long-run moments would depend on the starting state. Use steady-state, or let"
              + " the states switch.");
    }
  }

  @Override
  public Node rates(Node state, Terms terms) {
    return state
        .through(Node.constant(generator().entries()))
        .times(terms.speed().repeat(state.size()));
  }

  @Override
  public Dense generator() {
    return StationaryDistribution.generator(
        reference.size(), (from, to) -> riskless ? 0 : reference.rate(from, to));
  }

  @Override
  public double switchesAYear() {
    return Vectors.dot(
        stationary.shares(), Vectors.tabulate(reference.size(), reference::exitRate));
  }

  @Override
  public boolean hasFreeSpeeds() {
    return factors != null;
  }

  @Override
  public MarkovChain reference() {
    return reference;
  }

  @Override
  public MarkovChain chainAt(double[] parameters) {
    return riskless
        ? faster(reference, new double[reference.size()])
        : hasFreeSpeeds() ? faster(reference, speeds(parameters)) : reference;
  }

  @Override
  public synchronized double[] speeds(double[] parameters) {
    double[] own = factors == null ? atCentre : factors.at(parameters);
    return Vectors.tabulate(own.length, z -> own[z] / atCentre[z]);
  }

  @Override
  public DoubleSummaryStatistics speedRange() {
    return DoubleStream.concat(
            DoubleStream.of(1),
            hasFreeSpeeds()
                ? bounds.corners().map(this::speeds).flatMapToDouble(Arrays::stream)
                : DoubleStream.empty())
        .summaryStatistics();
  }

  @Override
  public Node speed(Equations equations, Node state) {
    return hasFreeSpeeds()
        ? factor(reference, equations)
            .times(Node.constant(atCentre).map(Elementwise.RECIPROCAL))
            .times(state)
            .total()
        : Node.constant(1);
  }
}
