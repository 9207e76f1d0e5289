package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Lazy;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.steady.CompiledEquations;

/**
 * An economy's equations with the weights on its chain's states among the unknowns, and their
 * derivatives. It serves one thread.
 */
final class LinearGraph {
  /** A longer vector of observables would make a large model's summary too large. */
  private static final int LONGEST_CARRIED = 12;

  private final Economy economy;
  final Node x;
  final Node free;
  final Terms terms;
  final Node drift;
  private final Lazy<CompiledEquations> field;
  private final Lazy<BatchFunction> gradients;
  private final Lazy<BatchFunction> sizes;

  /** The positions of the observables whose gradients are taken. */
  final int[] observed;

  LinearGraph(Economy economy, boolean sparse) {
    this.economy = economy;
    int own = economy.unknowns().size();
    Node shares = Node.constant(economy.stationary().shares());
    x = Node.input(own + (economy.stateCount() > 1 ? shares.size() : 0));
    free = Node.input(economy.bounds().size());
    Node weights = x.size() > own ? x.slice(own, shares.size()) : shares;
    terms = economy.terms(x.slice(0, own), weights, free);
    // The pull back to a total of one removes the chain's root of zero.
    Node switching =
        economy
            .process()
            .rates(weights, terms)
            .minus(shares.times(weights.total().plus(-1).repeat(shares.size())));
    drift = Node.concat(List.of(terms.restoringDrift(), switching.slice(0, x.size() - own)));
    List<String> owners = economy.observables().owners();
    observed =
        IntStream.range(0, owners.size())
            .filter(
                e ->
                    !sparse
                        || Shapes.size(
                                Objects.requireNonNull(
                                    economy.observables().shapes().get(owners.get(e))))
                            <= LONGEST_CARRIED)
            .toArray();
    int lanes = economy.methods().steadyLanes();
    field =
        Lazy.of(
            () ->
                new CompiledEquations(
                    Node.concat(List.of(terms.flow(), drift)), List.of(x, free), lanes));
    Node seed = Node.input(owners.size());
    gradients =
        Lazy.of(
            () ->
                new BatchFunction(
                    new ProgramBuilder(new ReferenceEngine(), Math.min(lanes, 8)),
                    List.of(x, free, seed),
                    new ReverseMode(terms.observables(), seed).gradient(x)));
    sizes =
        Lazy.of(
            () ->
                new BatchFunction(
                    new ProgramBuilder(new ReferenceEngine(), 1),
                    List.of(x, free),
                    Node.concat(
                        Stream.concat(
                                terms.motions().stream().map(Terms.Motion::size),
                                Stream.of(Node.constant(0)))
                            .toList())));
  }

  double[] point(SteadyState steady) {
    return Arrays.copyOf(
        Vectors.concat(steady.unknowns(), economy.stationary().shares()), x.size());
  }

  double[] inertia() {
    double[] own = economy.unknowns().inertia();
    return Vectors.tabulate(x.size(), e -> e < own.length ? own[e] : 1);
  }

  Dense jacobian(SteadyState steady) {
    return field.get().jacobian(List.of(point(steady), steady.parameters()));
  }

  /** A row for each of the {@link #observed}. */
  Dense gradients(SteadyState steady) {
    List<double[]> seeds =
        Arrays.stream(observed)
            .mapToObj(e -> Vectors.oneHot(economy.observables().size(), e))
            .toList();
    List<double[]> rows =
        gradients
            .get()
            .apply(
                List.of(
                    Collections.nCopies(seeds.size(), point(steady)),
                    Collections.nCopies(seeds.size(), steady.parameters()),
                    seeds));
    return Dense.of(rows.size(), x.size(), Vectors.concat(rows.toArray(double[][]::new)));
  }

  /**
   * How x moves with each independent source of noise. A chain's switches have the variance −(QᵀΣ +
   * ΣQ) a year.
   */
  Dense noise(SteadyState steady) {
    double[] size = sizes.get().at(point(steady), steady.parameters());
    int first = economy.valueCount();
    Dense brownian =
        Dense.tabulate(
            x.size(),
            terms.motions().size(),
            (row, k) ->
                row == first + terms.motions().get(k).cell() && economy.diffusion().isRandom()
                    ? size[k]
                    : 0);
    int own = economy.unknowns().size();
    if (x.size() == own) {
      return brownian;
    }
    MarkovChain chain = economy.process().chainAt(steady.parameters());
    double[] shares = economy.stationary().shares();
    int n = shares.length;
    Dense variance =
        StationaryDistribution.generator(
                n,
                (from, to) ->
                    shares[from] * chain.rate(from, to) + shares[to] * chain.rate(to, from))
            .times(-1);
    Dense root = Factors.squareRoot(variance);
    return brownian.beside(Dense.zeros(own, n).above(root));
  }

  /** The change in some series along each of some columns of x. */
  Dense along(SteadyState steady, int[] positions, Dense directions) {
    return new CompiledEquations(
            terms.series(positions), List.of(x, free), economy.methods().steadyLanes())
        .along(
            new ReferenceEngine(),
            directions.transpose().rowList(),
            List.of(point(steady), steady.parameters()))
        .transpose();
  }
}
