package org.deepsam.simulation.simulator;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.paths.Batch;

/**
 * Independent samples of the model, observed as the data were. A sample's shocks depend on its
 * number alone, so its moments are smooth in the parameters. Safe for many threads.
 */
public final class SampleSimulator {
  /** Enough that their mean adds a quarter of a percent to the variance of an estimate. */
  public static final int USUAL_COUNT = 6 * Batch.LANES;

  private static final double MAX_FAILED_SHARE = 0.05;

  private final Solved solved;
  private final SampleDesign design;
  private final List<Moment> moments;
  private final SamplePaths paths;

  public SampleSimulator(Solved solved, SampleDesign design, List<Moment> moments) {
    this.solved = solved;
    this.design = design;
    this.moments = moments;
    paths = solved.samplePaths(design, MomentCalculator.observables(moments));
  }

  /** See {@link SamplePaths#batch}. */
  public List<Optional<Map<String, double[]>>> batch(SteadyState steady, int batch, long seed) {
    return paths.batch(steady, batch, seed);
  }

  /**
   * The moments of each sample, in whole batches. One that fails or does not exist is not finite.
   */
  public List<double[]> moments(double[] parameters, int count, long seed) {
    SteadyState steady = solved.steadyStateAt(parameters);
    List<Optional<Map<String, double[]>>> samples =
        IntStream.range(0, count / Batch.LANES)
            .parallel()
            .mapToObj(batch -> batch(steady, batch, seed))
            .flatMap(List::stream)
            .toList();
    long failed = samples.stream().filter(Optional::isEmpty).count();
    if (failed > MAX_FAILED_SHARE * count) {
      throw new UntrustedResultException(
          failed
              + " of "
              + count
              + " simulated samples became infeasible or left the region where the solution holds"
              + solved.economy().bounds().locate(parameters)
              + ". Narrow the bounds under free, or raise solver.steps.");
    }
    return samples.parallelStream()
        .map(
            sample ->
                sample
                    .map(this::momentsOf)
                    .orElseGet(() -> Vectors.tabulate(moments.size(), m -> Double.NaN)))
        .toList();
  }

  private double[] momentsOf(Map<String, double[]> sample) {
    return MomentCalculator.ofSample(moments, sample, design.sampling()).stream()
        .mapToDouble(average -> average.values()[0])
        .toArray();
  }

  /** Each moment's mean over the samples that have it. */
  public static double[] mean(List<double[]> samples) {
    return Vectors.tabulate(
        samples.get(0).length,
        m ->
            samples.stream()
                .mapToDouble(sample -> sample[m])
                .filter(Double::isFinite)
                .average()
                .orElse(Double.NaN));
  }
}
