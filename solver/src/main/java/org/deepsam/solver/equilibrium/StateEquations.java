package org.deepsam.solver.equilibrium;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The master equation in every aggregate state at a steady distribution, with ∂v/∂g held at a given
 * slope. The unknowns are the values in each state in turn. It serves one thread.
 */
final class StateEquations {
  private static final int LANES = 64;

  private final int states;
  private final int size;
  private final double[] dynamic;
  private final double[] shares;
  private final DMatrixRMaj generator;
  private final UnaryOperator<double[]> speeds;
  private final BatchFunction own;
  private final BatchFunction tangent;

  /** The slope is {@link Matrices#asLayer} of D. */
  StateEquations(Economy economy, double[] slope) {
    states = economy.stateCount();
    size = economy.valueCount();
    dynamic = economy.dynamic();
    speeds = economy.switching()::speeds;
    shares = economy.stationary().shares();
    generator = StationaryDistribution.generator(states, economy::switchingRate);
    Node values = Node.input(size);
    Node distribution = Node.input(economy.cellCount());
    Node state = Node.input(states);
    Node rates = Node.input(states);
    Node free = Node.input(economy.bounds().size());
    Node direction = Node.input(size);
    Terms terms = economy.terms(values, distribution, state, free);
    Node ownSlope = Node.input(economy.methods().localSlopes() ? slope.length : 0);
    Node change = terms.expectedChange(rates.times(terms.speed().repeat(states)));
    Node response =
        economy.methods().localSlopes()
            ? change.through(ownSlope)
            : Vectors.maxAbs(slope) == 0 ? Node.filled(size, 0) : change.dense(new Layer(0, economy.cellCount(), size));
    Node residual = terms.flow().plus(response.times(Node.constant(dynamic)));
    Engine engine = new ReferenceEngine();
    List<Matrix> weights = List.of(engine.matrix(economy.cellCount(), size, slope));
    BiFunction<Node, List<Node>, BatchFunction> compile =
        (result, arguments) -> {
          ProgramBuilder builder = new ProgramBuilder(engine, LANES);
          builder.weights(weights);
          return new BatchFunction(builder, arguments, result);
        };
    own = compile.apply(residual, List.of(values, distribution, state, rates, free, ownSlope));
    tangent =
        compile.apply(
            ForwardMode.tangent(residual, values, direction),
            List.of(values, distribution, state, rates, free, ownSlope, direction));
  }

  private List<double[]> arguments(SteadyState steady, double[] x, int state, double shockShare) {
    return List.of(
        Arrays.copyOfRange(x, state * size, (state + 1) * size),
        steady.distribution(),
        Vectors.tabulate(
            states, z -> shockShare * (z == state ? 1 : 0) + (1 - shockShare) * shares[z]),
        Arrays.copyOfRange(generator.data, state * states, (state + 1) * states),
        steady.parameters(),
        steady.slope());
  }

  /** Each state is the given share of its true distance from the mean state. */
  List<double[]> residuals(
      List<SteadyState> steadyStates, List<double[]> points, double shockShare) {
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
    List<double[]> byLane =
        own.apply(
            IntStream.range(0, lanes.get(0).size())
                .mapToObj(a -> lanes.stream().map(lane -> lane.get(a)).toList())
                .toList());
    return IntStream.range(0, points.size())
        .mapToObj(
            p -> {
              DMatrixRMaj switching =
                  Matrices.product(
                      generatorAt(steadyStates.get(p)),
                      DMatrixRMaj.wrap(states, size, points.get(p)));
              CommonOps_DDRM.multCols(switching, dynamic);
              double[] residual =
                  Vectors.concat(
                      byLane.subList(p * states, (p + 1) * states).toArray(double[][]::new));
              Vectors.addScaled(residual, 1, switching.data);
              return residual;
            })
        .toList();
  }

  private DMatrixRMaj generatorAt(SteadyState steady) {
    DMatrixRMaj rates = generator.copy();
    CommonOps_DDRM.multRows(speeds.apply(steady.parameters()), rates);
    return rates;
  }

  static double[] inUnits(double[] f, double[] x) {
    double unit = Vectors.unit(x);
    return Vectors.tabulate(f.length, e -> f[e] / unit);
  }

  Newton.Problem problem(SteadyState steady, double shockShare) {
    return new Newton.Problem() {
      @Override
      public double[] residual(double[] x) {
        return residuals(List.of(steady), Collections.singletonList(x), shockShare).get(0);
      }

      @Override
      public double[] inUnits(double[] f, double[] x) {
        return StateEquations.inUnits(f, x);
      }

      @Override
      public DoubleFunction<UnaryOperator<double[]>> linearise(double[] x) {
        List<DMatrixRMaj> jacobians =
            IntStream.range(0, states)
                .mapToObj(z -> jacobian(arguments(steady, x, z, shockShare)))
                .toList();
        return years -> {
          double[] inertia = Vectors.tabulate(size, e -> dynamic[e] / years);
          return new CoupledStates(
              jacobians.stream().map(own -> Matrices.diagonalLess(inertia, own)).toList(),
              generatorAt(steady),
              dynamic);
        };
      }
    };
  }

  private DMatrixRMaj jacobian(List<double[]> point) {
    List<List<double[]>> arguments = new ArrayList<>();
    point.forEach(argument -> arguments.add(Collections.nCopies(size, argument)));
    arguments.add(IntStream.range(0, size).mapToObj(k -> Vectors.oneHot(size, k)).toList());
    return CommonOps_DDRM.transpose(
        new DMatrixRMaj(tangent.apply(arguments).toArray(double[][]::new)), null);
  }
}
