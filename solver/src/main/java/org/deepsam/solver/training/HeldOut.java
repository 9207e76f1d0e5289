package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Start;

/** Samples that training never sees. */
public final class HeldOut {
  static final int LANES = 256;

  /**
   * A sample was feasible under an earlier policy, so a few may have no residual under this one.
   */
  private static final double LEAST_FINITE_SHARE = 0.99;

  private final Sampler sampler;
  private final Engine engine;
  private final Function<Boolean, Sampler> samplers;

  /** The samplers are by whether they give finite populations. */
  HeldOut(Engine engine, Function<Boolean, Sampler> samplers) {
    this.engine = engine;
    this.samplers = samplers;
    sampler = samplers.apply(true);
  }

  List<Centre> samples() {
    return IntStream.range(0, sampler.blocks())
        .mapToObj(sampler::read)
        .flatMap(List::stream)
        .toList();
  }

  /** Starts for transitions. They are half way to some samples, since an oscillation overshoots. */
  public List<Start> starts() {
    // A finite population has the conserved totals only on average, so it cannot start a path.
    return samplers.apply(false).read(0).stream()
        .limit(Batch.LANES)
        .map(
            sample ->
                new Start(
                    sample.steady(), Arrays.stream(sample.departure()).map(x -> x / 2).toArray()))
        .toList();
  }

  /** Measures the residual at the weights' present values; NaN if training has diverged. */
  Supplier<MeanSquares> residual(MasterEquation equation, List<Matrix> weights) {
    Node state = Node.input(equation.economy().stateCount());
    ProgramBuilder builder = new ProgramBuilder(engine, LANES);
    sampler.feed(builder, equation, state);
    builder.weights(weights);
    Matrix squares = builder.output(equation.in(state).meanSquares());
    Runnable program = builder.compile();
    return () -> {
      List<MeanSquares> finite = new ArrayList<>();
      for (int batch = 0; batch < sampler.blocks(); batch++) {
        sampler.draw(batch);
        program.run();
        squares.readLanes(LANES).stream()
            .filter(lane -> Double.isFinite(Vectors.maxAbs(lane)))
            .map(MeanSquares::of)
            .forEach(finite::add);
      }
      return finite.stream()
          .reduce(MeanSquares.ZERO, (sum, lane) -> sum.plus(1, lane))
          .over(
              finite.size() < LEAST_FINITE_SHARE * sampler.blocks() * LANES
                  ? Double.NaN
                  : finite.size());
    };
  }
}
