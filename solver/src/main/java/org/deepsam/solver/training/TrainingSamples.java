package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.solver.dynamics.Spectrum;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.equilibrium.FirstOrderSolution;
import org.deepsam.solver.equilibrium.Outcome;
import org.deepsam.solver.equilibrium.SteadyStateSolver;
import org.deepsam.solver.equilibrium.SteadyStates;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.paths.TimeScales;
import org.deepsam.solver.solution.LoadedNetwork;
import org.deepsam.solver.solution.Network;
import org.jspecify.annotations.Nullable;

/** Where a network's training samples and held-out samples come from, round after round. */
public final class TrainingSamples {
  private static final int HAND_TUNED_POINTS = 1024;
  private static final int HAND_TUNED_CENTRES = 4096;
  private static final int HAND_TUNED_HELD_OUT_CENTRES = 512;
  private static final int HELD_OUT_POINTS = 256;
  private static final int SIMULATED_POINTS = 512;
  private static final int SIMULATED_SAMPLES = 16_384;
  private static final int SIMULATED_HELD_OUT_SAMPLES = 2048;

  /** Without free parameters, fewer paths cover the region. */
  private static final int FIXED_PATHS = 128;

  /** A network's own paths count while they stay within this many times its region. */
  private static final double TRUSTED_WIDTH = 2;

  /** Pseudo-time repels an explosive solution only if its rate exceeds that solution's own. */
  private static final double PSEUDO_TIME_MARGIN = 2;

  private final Economy economy;
  private final SteadyStateSolver steadyStates;
  private final FirstOrderSolution firstOrder;
  private final TimeScales times;
  private final TrainingSettings settings;
  private final Engine engine;
  private final @Nullable SteadyStatePaths handTuned;
  private @Nullable Simulated simulated;
  private boolean trimmed;

  /** The two regions, and the latest policy that has extended them. */
  private record Simulated(
      SimulatedRegion training, SimulatedRegion heldOut, LoadedNetwork policy) {}

  /**
   * The engine simulates. The steady states have values by state unless the model is hand-tuned.
   */
  public TrainingSamples(
      Economy economy,
      SteadyStateSolver steadyStates,
      FirstOrderSolution firstOrder,
      TimeScales times,
      TrainingSettings settings,
      Engine engine) {
    this.economy = economy;
    this.steadyStates = steadyStates;
    this.firstOrder = firstOrder;
    this.times = times;
    this.settings = settings;
    this.engine = engine;
    handTuned =
        economy.isHandTuned() ? new SteadyStatePaths(economy, (SteadyStates) steadyStates) : null;
    if (handTuned == null) {
      widen(Network.firstOrderOnly(firstOrder));
    }
  }

  /** Adds a network's own paths to the region. */
  public void widen(Network network) {
    LoadedNetwork policy =
        new LoadedNetwork(economy, network.within(network.region().widened(TRUSTED_WIDTH)), engine);
    List<Start> probes =
        steadyStates
            .solveMost(
                economy.bounds().probes(Batch.LANES, Seeds.stream(settings.seed(), "stiffness")),
                SteadyStateSolver.TOLERANCE)
            .stream()
            .filter(Outcome::isFound)
            .map(outcome -> Start.at(outcome.get()))
            .toList();
    // The stiffest corner sets the step, and paths far from the steady state are stiffer still.
    Spectrum spectrum = new Linearisation(policy).spectrum(probes).scaled(1.5);
    Simulated regions =
        simulated == null
            ? new Simulated(
                region(SIMULATED_POINTS, true, "training region"),
                region(HELD_OUT_POINTS / 2, false, "held-out region"),
                policy)
            : new Simulated(simulated.training, simulated.heldOut, policy);
    regions.training.extend(policy, spectrum);
    regions.heldOut.extend(policy, spectrum);
    simulated = regions;
  }

  /**
   * Leaves out samples with extreme residuals from now on, and says whether that is a change. Near
   * a pole of the equations they derail training, but after a large shock they are needed.
   */
  public boolean trim() {
    boolean changed = !trimmed && handTuned == null;
    trimmed |= changed;
    return changed;
  }

  private SimulatedRegion region(int count, boolean towardFaces, String purpose) {
    SplittableRandom random = Seeds.stream(settings.seed(), purpose);
    List<double[]> points = ParameterPoints.draw(economy.bounds(), count, towardFaces, random);
    List<List<SteadyState>> usable =
        ParameterPoints.usable(
            economy.bounds(),
            points,
            List.of(steadyStates.solveMost(points, SteadyStateSolver.TOLERANCE)));
    List<SteadyState> ofPath =
        IntStream.range(0, economy.bounds().size() == 0 ? FIXED_PATHS : count)
            .mapToObj(k -> usable.get(k % usable.size()).get(0))
            .toList();
    return new SimulatedRegion(
        economy, ofPath, firstOrder, times.horizon(), settings.starts(), random);
  }

  double pseudoTimeRate() {
    return PSEUDO_TIME_MARGIN * (handTuned == null ? times.fastestRate() : handTuned.fastestRate());
  }

  /** A sampler for each training thread. */
  List<Sampler> forTraining(Engine on, SplittableRandom random) {
    int threads = settings.shards(economy, engine);
    int lanes = Math.floorDiv(settings.batch(economy) + threads - 1, threads);
    int perShard =
        lanes
            * Math.max(
                4,
                (handTuned == null ? SIMULATED_SAMPLES : HAND_TUNED_CENTRES)
                    / settings.batch(economy));
    List<Centre> pool = draw(perShard * threads, true, random);
    int length = pool.size() / threads;
    return IntStream.range(0, threads)
        .mapToObj(
            s ->
                new Sampler(
                    on,
                    economy,
                    pool.subList(s * length, (s + 1) * length),
                    lanes,
                    random.nextLong(),
                    true))
        .toList();
  }

  /** Other parameters, other centres and other noise. */
  public HeldOut heldOut(Engine on) {
    SplittableRandom random = Seeds.stream(settings.seed(), "held out");
    List<Centre> centres =
        draw(
            handTuned == null ? SIMULATED_HELD_OUT_SAMPLES : HAND_TUNED_HELD_OUT_CENTRES,
            false,
            random);
    long seed = random.nextLong();
    return new HeldOut(
        on, finite -> new Sampler(on, economy, centres, HeldOut.LANES, seed, finite));
  }

  /** {@code count} centres from each source that there is, in turn. */
  private List<Centre> draw(int count, boolean training, SplittableRandom random) {
    List<Centre> centres = new ArrayList<>();
    if (handTuned != null) {
      centres.addAll(
          handTuned.draw(
              ParameterPoints.draw(
                  economy.bounds(),
                  training ? HAND_TUNED_POINTS : HELD_OUT_POINTS,
                  training,
                  random),
              count,
              random));
    }
    if (simulated != null) {
      centres.addAll(
          (training ? simulated.training : simulated.heldOut)
              .draw(simulated.policy, count, training, trimmed));
    }
    return centres;
  }
}
