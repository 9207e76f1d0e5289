package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.MasterEquation;

/**
 * Fresh training batches, made on the engine. Blocks of centres and of noise are stored there once;
 * a batch takes a block of centres, with new noise as a random rotation of two stored blocks.
 */
final class Sampler {
  private static final int NOISE_BLOCKS = 48;

  private final List<Matrix> steadyBlocks = new ArrayList<>();
  private final List<Matrix> centreBlocks = new ArrayList<>();
  private final List<Matrix> stateBlocks = new ArrayList<>();

  private final List<Matrix> noiseBlocks = new ArrayList<>();
  private final Matrix steady;
  private final Matrix centre;
  private final Matrix noise;
  private final Matrix departure;
  private final Matrix state;
  private final Runnable perturb;
  private final long seed;
  private final List<Centre> centres;

  /**
   * The number of centres is a multiple of {@code lanes}. With {@code finite}, a model of finitely
   * many agents gives populations.
   */
  Sampler(
      Engine engine, Economy economy, List<Centre> centres, int lanes, long seed, boolean finite) {
    this.seed = seed;
    this.centres = centres;
    SteadyStateInput input = SteadyStateInput.complete(economy);
    Perturbation graph = new Perturbation(economy, input, economy.hints().perturb(), finite);
    ProgramBuilder builder = new ProgramBuilder(engine, lanes);
    steady = builder.input(input.node());
    centre = builder.input(graph.centre);
    noise = builder.input(graph.noise);
    departure = builder.output(graph.departure);
    perturb = builder.compile();
    int states = economy.stateCount();
    state = engine.matrix(states, lanes);
    // Blocks repeat their parameter points, whose values by state can be large.
    Map<List<SteadyState>, Matrix> shared = new HashMap<>();
    for (int from = 0; from < centres.size(); from += lanes) {
      List<Centre> block = centres.subList(from, from + lanes);
      steadyBlocks.add(
          shared.computeIfAbsent(
              block.stream().map(Centre::steady).toList(),
              points -> block(engine, points.stream().map(SteadyState::packed).toList())));
      centreBlocks.add(block(engine, block.stream().map(Centre::distribution).toList()));
      stateBlocks.add(
          block(engine, block.stream().map(c -> Vectors.oneHot(states, c.state())).toList()));
    }
    SplittableRandom random = Seeds.stream(seed, "sampler");

    for (int b = 0; b < NOISE_BLOCKS; b++) {
      noiseBlocks.add(
          engine.matrix(
              noise.rows(),
              lanes,
              Vectors.tabulate(noise.rows() * lanes, e -> random.nextGaussian())));
    }
  }

  private static Matrix block(Engine engine, List<double[]> vectors) {
    Matrix block = engine.matrix(vectors.get(0).length, vectors.size());
    block.writeLanes(vectors);
    return block;
  }

  /** Makes a program read this sampler's current batch. */
  void feed(ProgramBuilder builder, MasterEquation equation, Node stateInput) {
    builder.input(equation.steady().node(), steady);
    builder.input(equation.departure(), departure);
    builder.input(stateInput, state);
  }

  /** The batch depends on the seed and its number alone, so a resumed run sees the same ones. */
  void draw(int number) {
    long key = Seeds.mix(seed, number);
    int block = number % steadyBlocks.size();
    steady.set(steadyBlocks.get(block));
    centre.set(centreBlocks.get(block));
    state.set(stateBlocks.get(block));
    int first = (int) (NOISE_BLOCKS * Seeds.uniform(key, 1));
    int second = (first + 1 + (int) ((NOISE_BLOCKS - 1) * Seeds.uniform(key, 2))) % NOISE_BLOCKS;
    double angle = 2 * Math.PI * Seeds.uniform(key, 3);
    noise.blend(
        0,
        StrictMath.cos(angle),
        noiseBlocks.get(first),
        StrictMath.sin(angle),
        noiseBlocks.get(second));
    perturb.run();
  }

  int blocks() {
    return steadyBlocks.size();
  }

  int lanes() {
    return state.columns();
  }

  /** The samples of one batch, as plain data. */
  List<Centre> read(int number) {
    draw(number);
    List<double[]> departures = departure.readLanes(lanes());

    int first = number % steadyBlocks.size() * lanes();
    return IntStream.range(0, lanes())
        .mapToObj(
            lane -> {
              Centre own = centres.get(first + lane);
              Vectors.addScaled(departures.get(lane), 1, own.steady().distribution());
              return own.at(departures.get(lane));
            })
        .toList();
  }

  /** A network's features at the samples of so many batches, and at least one of each block. */
  List<double[]> features(
      Engine engine, MasterEquation equation, List<Matrix> weights, int batches) {
    ProgramBuilder builder = new ProgramBuilder(engine, lanes());
    feed(builder, equation, Node.input(state.rows()));
    builder.weights(weights);
    Matrix features = builder.output(equation.features());
    Runnable program = builder.compile();
    List<double[]> samples = new ArrayList<>();
    for (int batch = 0; batch < Math.max(batches, steadyBlocks.size()); batch++) {
      draw(batch);
      program.run();
      samples.addAll(features.readLanes(lanes()));
    }
    return samples;
  }
}
