package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.AggregateProcess;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.steady.CompiledEquations;
import org.deepsam.solver.steady.Newton;

/**
 * The master equation in every aggregate state at a steady distribution, with ∂v/∂g held at a given
 * slope. The unknowns are the values in each state in turn. It serves one thread.
 */
final class StateEquations {
  private final Economy economy;
  private final int states;
  private final int size;
  private final double[] dynamic;
  private final double[] shares;
  private final AggregateProcess process;
  private final Dense generator;
  private final CompiledEquations own;

  /** The slope is {@link Dense#asLayer} of D. */
  StateEquations(Economy economy, double[] slope) {
    this.economy = economy;
    states = economy.stateCount();
    size = economy.valueCount();
    dynamic = economy.dynamic();
    process = economy.process();
    shares = economy.stationary().shares();
    generator = process.generator();
    Node values = Node.input(size);
    Node distribution = Node.input(economy.cellCount());
    Node state = Node.input(states);
    Node rates = Node.input(states);
    Node free = Node.input(economy.bounds().size());

    Terms terms = economy.terms(values, distribution, state, free);
    Node ownSlope = Node.input(economy.methods().localSlopes() ? slope.length : 0);
    Node change = terms.expectedChange(rates.times(terms.speed().repeat(states)));
    Node response =
        economy.methods().localSlopes()
            ? change.through(ownSlope)
            : Vectors.maxAbs(slope) == 0
                ? Node.filled(size, 0)
                : change.dense(new Layer(0, economy.cellCount(), size));
    own =
        new CompiledEquations(
            terms.residual(response),
            List.of(values, distribution, state, rates, free, ownSlope),
            economy.methods().steadyLanes(),
            engine -> List.of(engine.matrix(economy.cellCount(), size, slope)));
  }

  private List<double[]> arguments(SteadyState steady, double[] x, int state, double shockShare) {
    return List.of(
        Arrays.copyOfRange(x, state * size, (state + 1) * size),
        steady.distribution(),
        Vectors.tabulate(
            states, z -> shockShare * (z == state ? 1 : 0) + (1 - shockShare) * shares[z]),
        generator.row(state),
        steady.parameters(),
        economy.methods().localSlopes() ? steady.slope() : new double[0]);
  }

  /** Each state is the given share of its true distance from the mean state. */
  List<double[]> residuals(
      Engine engine, List<SteadyState> steadyStates, List<double[]> points, double shockShare) {
    List<List<double[]>> lanes =
        IntStream.range(0, points.size() * states)
            .mapToObj(
                k ->
                    arguments(
                        steadyStates.get(k / states),
                        points.get(k / states),
                        k % states,
                        shockShare))
            .toList();
    List<double[]> byLane = own.byPoint(engine, lanes);
    return IntStream.range(0, points.size())
        .mapToObj(
            p -> {
              Dense switching =
                  generatorAt(steadyStates.get(p))
                      .times(Dense.of(states, size, points.get(p)))
                      .scaledColumns(dynamic);
              double[] residual =
                  Vectors.concat(
                      byLane.subList(p * states, (p + 1) * states).toArray(double[][]::new));
              Vectors.addScaled(residual, 1, switching.entries());
              return residual;
            })
        .toList();
  }

  private Dense generatorAt(SteadyState steady) {
    return generator.scaledRows(process.speeds(steady.parameters()));
  }

  static double[] inUnits(double[] f, double[] x) {
    double[] scaled = f.clone();
    Vectors.scale(scaled, 1 / Vectors.unit(x));
    return scaled;
  }

  Newton.Problem problem(SteadyState steady, double shockShare) {
    return new Newton.Problem() {
      @Override
      public double[] residual(double[] x) {
        return residuals(
                new ReferenceEngine(), List.of(steady), Collections.singletonList(x), shockShare)
            .get(0);
      }

      @Override
      public double[] inUnits(double[] f, double[] x) {
        return StateEquations.inUnits(f, x);
      }

      @Override
      public DoubleFunction<UnaryOperator<double[]>> linearise(double[] x) {
        List<Dense> jacobians =
            IntStream.range(0, states)
                .mapToObj(z -> own.jacobian(arguments(steady, x, z, shockShare)))
                .toList();
        return years -> {
          double[] inertia = Vectors.tabulate(size, e -> dynamic[e] / years);
          return new CoupledStates(
              jacobians.stream().map(block -> block.subtractedFrom(inertia)).toList(),
              generatorAt(steady),
              dynamic);
        };
      }
    };
  }
}
