package org.deepsam.solver.steady;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;

/**
 * The precision that an economy needs. Single precision keeps seven digits of a level, so it cannot
 * follow a quantity that the shocks move by only a few millionths of that.
 *
 * @param smallMoves the names of such quantities
 */
public record Precision(List<String> smallMoves) {
  public static final Precision SINGLE = new Precision(List.of());

  /** Of the level. Rounding in single precision is then below 1% of the move. */
  private static final double SMALL = 1e-5;

  /** The terms of an observable round independently, so their sum overstates its noise. */
  private static final double SHARE_OF_TERMS = 0.03;

  /** Of the level. A smaller move cannot be told from none, even in double precision. */
  private static final double NONE = 1e-11;

  /** (rate·|e| − J)⁻¹ in a steady state. */
  interface Fading {
    UnaryOperator<double[]> at(double rate);

    static Fading of(Economy economy, Dense jacobian) {
      return rate ->
          jacobian
                  .subtractedFrom(
                      Arrays.stream(economy.unknowns().inertia())
                          .map(e -> rate * Math.abs(e))
                          .toArray())
                  .inverse()
              ::times;
    }
  }

  /** How far one shock moves the unknowns, and its share of the variance. */
  private record Response(double weight, double[] state, double[] step) {}

  /** A quantity's RMS move to first order and in full, and its level. */
  private record Move(double linear, double full, double level) {
    Move max(Move other) {
      return new Move(
          Math.max(linear, other.linear), Math.max(full, other.full), Math.max(level, other.level));
    }

    /** An excess demand seems to move, since the response clears markets to first order only. */
    boolean isSmall(boolean markets) {
      return (markets ? linear : full) > NONE * level && full < SMALL * level;
    }
  }

  /**
   * Finds the linear response to each aggregate state and each Brownian motion, as if it faded at
   * the rate κ: (κ·e − J)·Δx = ΔF. That has the right order of magnitude, and needs no stable
   * solution.
   */
  static Precision at(
      Economy economy, SteadyState steady, Fading fading, double[] grossObservables) {
    double[] x = steady.unknowns();
    double[] shares = economy.stationary().shares();
    double rate = economy.process().switchesAYear();
    Node unknowns = Node.input(x.length);
    Node state = Node.input(shares.length);
    Node move = Node.input(x.length);
    int n = economy.valueCount();
    Terms terms = economy.terms(unknowns, state, Node.constant(steady.parameters()));
    Node series = Node.concat(List.of(terms.observables(), terms.details(), unknowns));
    Function<Node, BatchFunction> compile =
        result ->
            new BatchFunction(
                new ProgramBuilder(new ReferenceEngine(), 1),
                List.of(unknowns, state, move),
                result);
    BatchFunction equations =
        compile.apply(
            Node.concat(
                List.of(terms.flow(), terms.expectedChange(Node.constant(shares).times(rate)))));
    BatchFunction level = compile.apply(series);
    BatchFunction response = compile.apply(ForwardMode.tangent(series, unknowns, move));

    double[] usual = level.at(x, shares, x);
    List<Response> responses = new ArrayList<>();
    if (economy.process().switches()) {
      UnaryOperator<double[]> absorbing = fading.at(rate);
      double[] atMean = equations.at(x, shares, x);
      for (int z = 0; z < shares.length; z++) {
        double[] own = Vectors.oneHot(shares.length, z);
        responses.add(
            new Response(
                shares[z], own, absorbing.apply(Vectors.minus(equations.at(x, own, x), atMean))));
      }
    }
    double[] speeds = economy.diffusion().speeds(steady.parameters());
    List<Terms.Motion> motions =
        economy
            .terms(Node.constant(x), Node.constant(shares), Node.constant(steady.parameters()))
            .motions();
    for (int k = 0; k < motions.size(); k++) {
      double speed = k < speeds.length ? speeds[k] : 1;
      double[] push = new double[x.length];
      push[n + motions.get(k).cell()] = motions.get(k).size().values()[0] * Math.sqrt(2 * speed);
      responses.add(new Response(1, shares, fading.at(speed).apply(push)));
    }
    double[] linear = new double[usual.length];
    double[] full = new double[usual.length];
    for (Response one : responses) {
      double[] firstOrder = response.at(x, shares, one.step);
      Vectors.addScaled(firstOrder, 1, level.at(x, one.state, x));
      Vectors.addScaled(one.step, 1, x);
      double[] moved = level.at(one.step, one.state, x);
      for (int e = 0; e < usual.length; e++) {
        linear[e] += one.weight * Math.pow(firstOrder[e] - usual[e], 2);
        full[e] += one.weight * Math.pow(moved[e] - usual[e], 2);
      }
    }
    // A vector is judged as a whole, since one of its entries may stand still by chance.
    List<String> names = new ArrayList<>(economy.series().owners());
    names.addAll(Collections.nCopies(n, "the values"));
    names.addAll(Collections.nCopies(economy.unknowns().ownCells(), "the distribution"));
    names.addAll(economy.diffusion().shockNames());
    Map<String, Move> moves = new LinkedHashMap<>();
    for (int e = 0; e < usual.length; e++) {
      double gross = e < grossObservables.length ? SHARE_OF_TERMS * grossObservables[e] : 0;
      moves.merge(
          names.get(e),
          new Move(Math.sqrt(linear[e]), Math.sqrt(full[e]), Math.max(Math.abs(usual[e]), gross)),
          Move::max);
    }
    moves.values().removeIf(one -> !one.isSmall(economy.priceCount() > 0));
    return new Precision(List.copyOf(moves.keySet()));
  }

  public boolean isDouble() {
    return !smallMoves.isEmpty();
  }

  /** The share of its level by which a constant series may seem to vary. */
  public double rounding() {
    return isDouble() ? 1e-13 : 1e-6;
  }

  /** The engine that was asked for, if it is precise enough. */
  public Engine engine(Engine wanted) {
    return isDouble() ? new ReferenceEngine() : wanted;
  }
}
