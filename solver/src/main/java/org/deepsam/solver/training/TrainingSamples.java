package org.deepsam.solver.training;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.Seeds;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.plan.Plan;

/** Where a network's training samples and held-out samples come from, round after round. */
public final class TrainingSamples {
  private static final int POINTS = 512;
  private static final int SAMPLES = 16_384;

  /** Brownian shocks spread the paths so widely that a long round would overfit fewer samples. */
  private static final int DIFFUSING_SAMPLES = 65_536;

  /** A short round needs no more samples than it can go through so many times. */
  private static final int PASSES = 12;

  private static final int HELD_OUT_POINTS = 128;
  private static final int HELD_OUT_SAMPLES = 2048;

  /** Without free parameters, fewer paths cover the region. */
  private static final int FIXED_PATHS = 128;

  /** A network's own paths count while they stay within this many times its region. */
  private static final double TRUSTED_WIDTH = 2;

  /** Pseudo-time repels an explosive solution only if its rate exceeds that solution's own. */
  private static final double PSEUDO_TIME_MARGIN = 2;

  private final Economy economy;
  private final Baseline baseline;
  private final Plan plan;

  private final SimulatedRegion training;
  private final SimulatedRegion heldOut;
  private final List<Start> probes;
  private LoadedNetwork policy;
  private boolean trimmed;

  public TrainingSamples(Baseline baseline, Plan plan) {
    this.baseline = baseline;
    economy = baseline.economy();
    this.plan = plan;

    // A large model's paths are dear, and its few features need fewer of them.
    int thinning = baseline.firstOrder().hasSummary() ? 2 : 1;
    training = region(POINTS, thinning, true, "training region");
    heldOut = region(HELD_OUT_POINTS, thinning, false, "held-out region");
    probes = baseline.probes(plan.seed());
    policy = extendedBy(baseline.network());
  }

  /** Adds a network's own paths to the region. */
  public void widen(Network network) {
    policy = extendedBy(network);
  }

  private LoadedNetwork extendedBy(Network network) {
    LoadedNetwork loaded =
        new LoadedNetwork(
            economy, network.within(network.region().widened(TRUSTED_WIDTH)), baseline.engine());
    SimulatedRegion.extend(List.of(training, heldOut), loaded, Baseline.spectrum(loaded, probes));
    return loaded;
  }

  /** Leaves out samples with extreme residuals from now on. */
  public void trim() {
    trimmed = true;
  }

  private SimulatedRegion region(int count, int thinning, boolean towardFaces, String purpose) {
    return new SimulatedRegion(
        baseline,
        (economy.bounds().size() == 0 ? FIXED_PATHS : count) / thinning,
        towardFaces,
        plan.starts(),
        Seeds.stream(plan.seed(), purpose));
  }

  double pseudoTimeRate() {
    return PSEUDO_TIME_MARGIN * baseline.firstOrder().times().fastestRate();
  }

  /** A sampler for each training thread. */
  List<Sampler> forTraining(Engine on, int steps, SplittableRandom random) {
    int threads = plan.shards();
    int lanes = Math.floorDiv(plan.batch() + threads - 1, threads);
    int most =
        Math.min(
            economy.diffusion().isRandom() ? DIFFUSING_SAMPLES : SAMPLES,
            economy.methods().samples());
    List<Centre> pool =
        training.draw(
            policy,
            threads * lanes * Math.max(4, Math.min(most / plan.batch(), steps / PASSES)),
            true,
            trimmed);
    // Dealt in turn, so that the parts of one batch have different parameter points.
    List<List<Centre>> blocks = ListUtils.partition(pool, lanes);
    return IntStream.range(0, threads)
        .mapToObj(
            s ->
                new Sampler(
                    on,
                    economy,
                    IntStream.iterate(s, b -> b < blocks.size(), b -> b + threads)
                        .mapToObj(blocks::get)
                        .flatMap(List::stream)
                        .toList(),
                    lanes,
                    random.nextLong(),
                    true))
        .toList();
  }

  /** Other parameters, other centres and other noise. */
  public HeldOut heldOut(Engine on) {
    SplittableRandom random = Seeds.stream(plan.seed(), "held out");
    List<Centre> centres =
        heldOut.draw(
            policy,
            Math.min(
                HELD_OUT_SAMPLES, economy.methods().samples() / 2 / HeldOut.LANES * HeldOut.LANES),
            false,
            trimmed);
    long seed = random.nextLong();
    return new HeldOut(
        on, finite -> new Sampler(on, economy, centres, HeldOut.LANES, seed, finite));
  }
}
