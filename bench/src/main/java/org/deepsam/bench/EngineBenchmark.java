package org.deepsam.bench;

import com.typesafe.config.ConfigFactory;
import java.io.File;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.Architecture;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.solve.Engines;
import org.deepsam.solver.steady.SteadyStates;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The kernels at the sizes that training and the sweep use. Run it from the project's root. */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgsAppend = {"--add-modules=jdk.incubator.vector", "-Xmx1800m"})
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 8, time = 1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class EngineBenchmark {
  private static final int LANES = 128;
  private static final int WIDTH = 64;

  @Param({"simd", "reference", "nd4j"})
  public String engine;

  private Runnable product;
  private Runnable logistic;
  private Runnable drift;

  @Setup
  public void compile() {
    Engine chosen = Engines.forTraining(engine, System.err::println);
    Layer layer = new Layer(0, WIDTH, WIDTH);
    // Eight products in a row, so that copying in and out does not hide the kernel's own pace.
    product =
        program(
            chosen, x -> Stream.iterate(x, y -> y.dense(layer)).skip(8).findFirst().orElseThrow());
    logistic = program(chosen, x -> x.map(Elementwise.LOGISTIC));

    Economy economy =
        Economy.read(
            new ConfigSettings(
                ConfigFactory.parseFile(new File("conf/ojs-estimate.conf")).resolve()));
    // With no slope, a drift costs only the network and the model's equations.
    NetworkSetup.FirstOrderTerm levels =
        new NetworkSetup.FirstOrderTerm(
            economy.configuredPoint(), new double[economy.cellCount() * economy.valueCount()]);
    MasterEquation equation =
        new MasterEquation(
            economy,
            new Architecture(List.of(WIDTH, WIDTH, WIDTH), "gelu"),
            new NetworkSetup(Vectors.tabulate(economy.valueCount(), e -> 1), levels, null, null));
    ProgramBuilder builder = new ProgramBuilder(chosen, LANES);
    builder.weights(
        equation.layers().stream()
            .map(one -> random(chosen, one.inputs(), one.outputs(), 0.01))
            .toList());
    builder
        .input(equation.steady().node())
        .writeLanes(
            Collections.singletonList(
                levels
                    .completing(SteadyStates.atMeanState(economy))
                    .require(economy.configuredPoint())
                    .packed()));
    builder.input(equation.departure(), random(chosen, economy.cellCount(), LANES, 0.01));
    builder.output(equation.in(0).terms().drift());
    drift = builder.compile();
  }

  private static Runnable program(Engine engine, UnaryOperator<Node> function) {
    Node input = Node.input(WIDTH);
    ProgramBuilder builder = new ProgramBuilder(engine, LANES);
    builder.weights(List.of(random(engine, WIDTH, WIDTH, 0.2)));
    builder.input(input, random(engine, WIDTH, LANES, 1));
    builder.output(function.apply(input));
    return builder.compile();
  }

  private static Matrix random(Engine engine, int rows, int columns, double size) {
    return engine.matrix(
        rows,
        columns,
        new SplittableRandom(1).doubles((long) rows * columns, -size, size).toArray());
  }

  @Benchmark
  @OperationsPerInvocation(8 * 2 * LANES * WIDTH * WIDTH)
  public void productFlops() {
    product.run();
  }

  @Benchmark
  @OperationsPerInvocation(LANES * WIDTH)
  public void logistics() {
    logistic.run();
  }

  @Benchmark
  @OperationsPerInvocation(LANES)
  public void drifts() {
    drift.run();
  }
}
