package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.deepsam.common.Pool;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.steady.Broyden;
import org.deepsam.solver.steady.CompiledEquations;

/**
 * The values' response c to each shock at a point's own parameters: (L − κ·E)·c + flow_z +
 * E·D·drift_z = 0, with D for the other cells held at that of the reference point. Safe for many
 * threads.
 */
final class ShockSlopes {
  private static final double TOLERANCE = 1e-9;

  private final Economy economy;
  private final double[] slope;
  private final List<Dense> inverses;
  private final Pool<CompiledEquations> compiled = new Pool<>(this::compile);

  /** The slope is {@link Dense#asLayer} of D. */
  ShockSlopes(Economy economy, SteadyState reference, double[] slope) {
    this.economy = economy;
    this.slope = slope;
    inverses =
        compiled.use(
            equations ->
                IntStream.range(0, economy.diffusion().shockNames().size())
                    .mapToObj(shock -> jacobian(equations, reference, shock).inverse())
                    .toList());
  }

  private CompiledEquations compile() {
    int n = economy.valueCount();
    int own = economy.unknowns().ownCells();
    Node column = Node.input(n);
    Node x = Node.input(economy.unknowns().size());
    Node free = Node.input(economy.bounds().size());
    Node shock = Node.input(economy.cellCount() - own);
    Node change =
        ForwardMode.tangent(
            economy.terms(x, Node.constant(economy.stationary().shares()), free).field(),
            x,
            Node.concat(List.of(column, Node.filled(own, 0), shock)));
    Node motion =
        change
            .slice(n, own)
            .dense(new Layer(0, own, n))
            .plus(column.times(change.slice(n + own, shock.size()).total().repeat(n)));
    return new CompiledEquations(
        change.slice(0, n).plus(motion.times(Node.constant(economy.dynamic()))),
        List.of(column, x, free, shock),
        economy.methods().steadyLanes(),
        engine -> List.of(engine.matrix(own, n, Arrays.copyOf(slope, own * n))));
  }

  private double[] start(int shock) {
    return Dense.of(economy.cellCount(), economy.valueCount(), slope)
        .row(economy.unknowns().ownCells() + shock);
  }

  private List<double[]> arguments(double[] column, SteadyState steady, int shock) {
    return List.of(
        column,
        steady.unknowns(),
        steady.parameters(),
        Vectors.oneHot(economy.diffusion().shockNames().size(), shock));
  }

  /**
   * By differences, which are exact since the equations are linear in the column. A tangent is
   * guarded where it is zero, so its own derivative is lost there.
   */
  private Dense jacobian(CompiledEquations equations, SteadyState steady, int shock) {
    int n = economy.valueCount();
    double[] atZero =
        equations.at(arguments(new double[n], steady, shock).toArray(double[][]::new));
    List<double[]> moved =
        equations.byPoint(
            new ReferenceEngine(),
            Dense.identity(n).rowList().stream()
                .map(unit -> arguments(unit, steady, shock))
                .toList());
    return Dense.ofRows(moved.stream().map(f -> Vectors.minus(f, atZero)).toList()).transpose();
  }

  /** For each point, a row for each shock. */
  List<double[]> at(List<SteadyState> points) {
    List<List<double[]>> byShock =
        compiled.use(
            equations ->
                IntStream.range(0, inverses.size())
                    .mapToObj(shock -> columns(equations, points, shock))
                    .toList());
    return IntStream.range(0, points.size())
        .mapToObj(
            p ->
                Vectors.concat(
                    byShock.stream().map(columns -> columns.get(p)).toArray(double[][]::new)))
        .toList();
  }

  /** By secant steps from the reference point's, or else by the point's own Jacobian. */
  private List<double[]> columns(CompiledEquations equations, List<SteadyState> points, int shock) {
    Map<Integer, Broyden> searches = new TreeMap<>();
    points.forEach(
        point ->
            searches.put(searches.size(), new Broyden(start(shock), inverses.get(shock)::times)));
    Map<Integer, double[]> roots =
        Broyden.solveTogether(
            (engine, positions, columns) ->
                equations.byPoint(
                    engine,
                    IntStream.range(0, columns.size())
                        .mapToObj(
                            k -> arguments(columns.get(k), points.get(positions.get(k)), shock))
                        .toList()),
            StateEquations::inUnits,
            searches,
            TOLERANCE,
            economy.methods());
    return IntStream.range(0, points.size())
        .mapToObj(
            p ->
                Objects.requireNonNullElseGet(
                    roots.get(p),
                    () -> {
                      List<double[]> atZero =
                          arguments(new double[economy.valueCount()], points.get(p), shock);
                      return jacobian(equations, points.get(p), shock)
                          .times(-1)
                          .solve(equations.at(atZero.toArray(double[][]::new)));
                    }))
        .toList();
  }
}
