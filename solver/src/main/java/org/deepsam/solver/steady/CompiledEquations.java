package org.deepsam.solver.steady;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.Parallel;
import org.deepsam.common.Pool;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;

/**
 * Equations F(x), in double precision unless another engine is given, with their Jacobian in x.
 * Each program is compiled when it is first needed. It serves one thread.
 */
public final class CompiledEquations {
  /** For the last few searches of a batch, which would otherwise pay for a whole block. */
  private static final int FEW_LANES = 8;

  private static final int VECTOR_LANES = 64;
  private static final int COLUMNS_A_THREAD = 64;

  private final Node result;
  private final List<Node> arguments;
  private final int mostLanes;
  private final Function<Engine, List<Matrix>> weights;
  private final Map<List<Object>, BatchFunction> compiled = new HashMap<>();

  /** For the threads that share a Jacobian's columns. */
  private final Pool<CompiledEquations> copies;

  /** The first argument is x. */
  public CompiledEquations(
      Node result, List<Node> arguments, int mostLanes, Function<Engine, List<Matrix>> weights) {
    this.result = result;
    this.arguments = arguments;
    this.mostLanes = mostLanes;
    this.weights = weights;
    copies = new Pool<>(() -> new CompiledEquations(result, arguments, mostLanes, weights));
    copies.add(this);
  }

  public CompiledEquations(Node result, List<Node> arguments, int mostLanes) {
    this(result, arguments, mostLanes, engine -> List.of());
  }

  /** Takes a list of vectors for each argument. */
  List<double[]> apply(Engine engine, List<List<double[]>> points) {
    return function(engine, false, lanes(engine, points.get(0).size())).apply(points);
  }

  /** Takes the arguments of each point. */
  public List<double[]> byPoint(Engine engine, List<List<double[]>> points) {
    return apply(
        engine,
        IntStream.range(0, arguments.size())
            .mapToObj(a -> points.stream().map(point -> point.get(a)).toList())
            .toList());
  }

  public double[] at(double[]... point) {
    return function(new ReferenceEngine(), false, 1).at(point);
  }

  /** The change in F along each direction of x, as rows. */
  public Dense along(Engine engine, List<double[]> directions, List<double[]> point) {
    List<List<double[]>> all = new ArrayList<>();
    point.forEach(argument -> all.add(Collections.nCopies(directions.size(), argument)));
    all.add(directions);
    return Dense.ofRows(function(engine, true, lanes(engine, directions.size())).apply(all));
  }

  public Dense jacobian(List<double[]> point) {
    return Dense.ofRows(
            Parallel.map(
                    ListUtils.partition(
                        Dense.identity(point.get(0).length).rowList(), COLUMNS_A_THREAD),
                    part -> copies.use(own -> own.along(new ReferenceEngine(), part, point)))
                .stream()
                .flatMap(columns -> columns.rowList().stream())
                .toList())
        .transpose();
  }

  private int lanes(Engine engine, int count) {
    if (!engine.isDouble()) {
      return VECTOR_LANES;
    }
    return count <= 1 ? 1 : Math.min(mostLanes, count <= 2 * FEW_LANES ? FEW_LANES : mostLanes);
  }

  private BatchFunction function(Engine engine, boolean tangent, int lanes) {
    return compiled.computeIfAbsent(
        List.of(engine.name(), tangent, lanes),
        key -> {
          ProgramBuilder builder = new ProgramBuilder(engine, lanes);
          builder.weights(weights.apply(engine));
          Node direction = Node.input(arguments.get(0).size());
          return tangent
              ? new BatchFunction(
                  builder,
                  Stream.concat(arguments.stream(), Stream.of(direction)).toList(),
                  ForwardMode.tangent(result, arguments.get(0), direction))
              : new BatchFunction(builder, arguments, result);
        });
  }
}
