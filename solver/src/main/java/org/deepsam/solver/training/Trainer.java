package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Parallel;
import org.deepsam.common.Progress;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.network.TrainingRegion;
import org.deepsam.solver.plan.Round;
import org.deepsam.solver.training.Checkpoint.Measurement;

/** The training loop of one round. */
public final class Trainer {
  private static final int MEASUREMENTS = 10;
  private static final int RAMP_STEPS = 30;
  private static final int REGION_BATCHES = 32;

  private final MasterEquation equation;
  private final Round round;
  private final Engine engine;
  private final List<Matrix> weights = new ArrayList<>();
  private final List<Matrix> allWeights;
  private final List<Soap> optimisers = new ArrayList<>();
  private final List<Sampler> samplers;

  private final Supplier<MeanSquares> heldOutResidual;
  private final List<Measurement> curve = new ArrayList<>();

  private final int warmUpSteps;
  private final double firstPseudoTimeRate;
  private int step;
  private double seconds;

  /**
   * The equation has the round's architecture, and the stream gives the first weights and the
   * samples.
   */
  public Trainer(
      MasterEquation equation,
      TrainingSamples samples,
      HeldOut heldOut,
      Round round,
      String optimiser,
      Engine engine,
      SplittableRandom random) {
    this.equation = equation;
    this.round = round;
    this.engine = engine;

    warmUpSteps = (int) (round.warmUp() * round.steps());
    firstPseudoTimeRate = samples.pseudoTimeRate();
    for (Layer layer : equation.layers()) {
      boolean last = layer.number() == equation.layers().size() - 1;
      weights.add(engine.matrix(layer.inputs(), layer.outputs(), initial(layer, last, random)));
      optimisers.add(new Soap(engine, weights.get(layer.number()), optimiser.equals("soap")));
    }
    allWeights = equation.withConstants(engine, weights);
    samplers = samples.forTraining(engine, round.steps(), random);

    heldOutResidual = heldOut.residual(equation, allWeights);
  }

  /** The last layer starts at zero, so the network adds nothing at first. */
  private double[] initial(Layer layer, boolean last, SplittableRandom random) {
    int unbiased = (layer.inputs() - 1) * layer.outputs();
    double spread = 0.5 / Math.sqrt(layer.inputs() - 1);
    return Vectors.tabulate(
        layer.inputs() * layer.outputs(),
        e -> last || e >= unbiased ? 0 : spread * random.nextGaussian());
  }

  /** Takes over the function of a network that is no wider. New units start with no say in it. */
  public void startFrom(Network earlier) {
    int inputs = weights.get(0).rows() - 1;
    for (int l = 0; l < weights.size(); l++) {
      double[] old = earlier.weights().get(l);
      int outputs = old.length / (inputs + 1);
      Matrix layer = weights.get(l);
      double[] entries = layer.toArray();
      for (int row = 0; row < layer.rows(); row++) {
        int from = row == layer.rows() - 1 ? inputs : row < inputs ? row : -1;
        for (int column = 0; column < outputs; column++) {
          entries[row * layer.columns() + column] = from < 0 ? 0 : old[from * outputs + column];
        }
      }
      layer.write(entries);
      inputs = outputs;
    }
  }

  /**
   * Trains to the last step, or until it diverges. The listener is called after each step, and may
   * take a checkpoint.
   */
  public Checkpoint.Finished train(Progress listener) {
    List<Shard> shards =
        step < round.steps()
            ? Parallel.map(samplers, sampler -> new Shard(engine, equation, allWeights, sampler))
            : List.of();
    IntConsumer differentiate = member -> shards.get(member).differentiate(step, pseudoTimeRate());

    try (WorkerPool pool = new WorkerPool(shards.size())) {
      while (step < round.steps()
          && (curve.isEmpty() || Double.isFinite(curve.get(curve.size() - 1).heldOutMse()))) {
        long started = System.nanoTime();
        pool.run(shards.size(), differentiate);
        if (shards.stream().allMatch(Shard::isUsable)) {
          pool.run(optimisers.size(), layer -> update(shards, layer));
        }
        step++;
        seconds += (System.nanoTime() - started) * 1e-9;
        if (step == round.steps() || step % Math.max(1, round.steps() / MEASUREMENTS) == 0) {
          curve.add(new Measurement(step, seconds, heldOutResidual().weighted()));
        }
        listener.report(step, round.steps());
      }
    }
    return new Checkpoint.Finished(
        weights.stream().map(Matrix::toArray).toList(), List.copyOf(curve));
  }

  /** The shards are summed in one fixed order, whichever threads made them. */
  private void update(List<Shard> shards, int layer) {
    int age = step + 1;
    double progress = (double) step / round.steps();
    double rate = round.rate() * Math.min(1, (double) age / RAMP_STEPS) * (1 - progress);

    Matrix gradient = shards.get(0).gradient(layer);
    for (int s = 1; s < shards.size(); s++) {
      gradient.blend(1, 1, shards.get(s).gradient(layer));
    }
    optimisers.get(layer).step(gradient, age, rate);
  }

  private double pseudoTimeRate() {
    return step < warmUpSteps
        ? firstPseudoTimeRate * StrictMath.pow(1 - (double) step / warmUpSteps, 2)
        : 0;
  }

  /** At the present weights. */
  public MeanSquares heldOutResidual() {
    return heldOutResidual.get();
  }

  /** The present weights, with the region that they were trained on. */
  public Network network() {
    return equation.network(
        weights.stream().map(Matrix::toArray).toList(),
        TrainingRegion.around(
            samplers.stream()
                .flatMap(
                    sampler ->
                        sampler.features(engine, equation, allWeights, REGION_BATCHES).stream())
                .toList()));
  }

  public Checkpoint checkpoint(List<Checkpoint.Finished> finished) {
    return new Checkpoint(
        List.copyOf(finished),
        step,
        state().stream().map(Matrix::toArray).toList(),
        List.copyOf(curve),
        seconds);
  }

  public void restore(Checkpoint checkpoint) {
    write(state(), checkpoint.matrices());
    step = checkpoint.step();
    seconds = checkpoint.seconds();
    curve.addAll(checkpoint.curve());
  }

  /** Puts the trainer where it ended this round before. */
  public void restore(Checkpoint.Finished finished) {
    write(weights, finished.weights());
    step = round.steps();
    curve.addAll(finished.curve());
  }

  private static void write(List<Matrix> matrices, List<double[]> entries) {
    IntStream.range(0, matrices.size()).forEach(m -> matrices.get(m).write(entries.get(m)));
  }

  private List<Matrix> state() {
    return optimisers.stream().flatMap(optimiser -> optimiser.state().stream()).toList();
  }
}
