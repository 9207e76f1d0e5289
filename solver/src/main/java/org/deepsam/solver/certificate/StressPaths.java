package org.deepsam.solver.certificate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.Progress;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.algebra.Eigenvalue;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.RandomLegs;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.paths.StepObserver;
import org.deepsam.solver.stepping.Spectrum;
import org.deepsam.solver.stepping.TimeStep;

/**
 * Drives a network along paths that hold each aggregate state for decades, and along paths that
 * switch at random, and looks at the stability of where they settle.
 */
final class StressPaths {
  private static final int LANES = Batch.LANES;
  private static final double HOLD_YEARS = 40;
  private static final int RANDOM_SPELLS = 24;
  private static final double LONGEST_RANDOM_SPELL = 2;

  /** Evaluations of the drift for one batch, over all the held paths. */
  private static final long WORK_BUDGET = 200_000;

  /** A real part above zero, or NaN, in some state at some parameters. */
  record Instability(int state, SteadyState at, double eigenvalue) {}

  /**
   * A path that stays in one state.
   *
   * @param probe its position among the probes
   */
  private record Hold(int probe, Start start, int state) {}

  private final Economy economy;
  private final List<SteadyState> probes;
  private final PathIntegrator integrator;
  private final Linearisation linearisation;

  /** By lane: its own random path, and its share of its probe's held paths. */
  private final MeanSquares[] sums = new MeanSquares[LANES];

  private final double[] checks = new double[LANES];
  private final List<Eigenvalue> eigenvalues = new ArrayList<>();
  private final List<PathOutcome> failures = new ArrayList<>();
  private final List<Instability> instabilities = new ArrayList<>();
  private int paths;
  private int failedPaths;
  private double slowest = Double.NEGATIVE_INFINITY;

  StressPaths(LoadedNetwork network, List<SteadyState> probes) {
    economy = network.economy();
    this.probes = probes;
    // The residual is judged over all the paths together.
    integrator =
        new PathIntegrator(
            new Policy(network),
            new int[0],
            PathIntegrator.Residuals.BEFORE_EVERY_STEP,
            Tolerance.ANY);
    linearisation = new Linearisation(network);
    Arrays.fill(sums, MeanSquares.ZERO);
  }

  void run(SplittableRandom random, Progress progress) {
    List<Start> starts = probes.stream().map(Start::at).toList();
    int[] states = economy.stationary().representativeStates();
    Arrays.stream(states).forEach(state -> modes(starts, state));

    List<Start> settled = holdEachFromEach(starts, states, progress);
    Spectrum spectrum = spectrum();
    Supplier<int[]> drawn = RandomLegs.evenStates(economy, random);
    follow(
        IntStream.range(0, LANES).mapToObj(lane -> new int[] {lane}).toList(),
        IntStream.range(0, LANES).mapToObj(lane -> settled.get(lane % probes.size())).toList(),
        RandomLegs.diffusing(
            economy,
            Stream.generate(
                    () ->
                        Leg.byLane(
                            drawn.get(),
                            TimeStep.graded(
                                LONGEST_RANDOM_SPELL * Math.pow(0.05, random.nextDouble()),
                                spectrum,
                                1)))
                .limit(RANDOM_SPELLS)
                .toList(),
            spectrum,
            1,
            1,
            random),
        1);
  }

  /**
   * Lets each probe settle in each state, and go from there to every other. Gives where they
   * settled in the last.
   */
  private List<Start> holdEachFromEach(List<Start> starts, int[] states, Progress progress) {
    Spectrum spectrum = spectrum();
    List<TimeStep> decades = TimeStep.graded(HOLD_YEARS, spectrum, 1);
    int count = states.length;
    int batches = batches(count * probes.size()) + batches(count * (count - 1) * probes.size());
    requireAffordable(batches * Leg.evaluations(List.of(Leg.shared(0, decades))), spectrum);
    AtomicInteger begun = new AtomicInteger();
    Runnable report = () -> progress.report(begun.getAndIncrement(), batches);
    // With few probes the random paths repeat each one, so the held paths count as often.
    int repeats = LANES / probes.size();
    List<List<PathOutcome>> held =
        ListUtils.partition(
            hold(
                Arrays.stream(states).boxed().flatMap(state -> holds(starts, state)).toList(),
                decades,
                repeats,
                report),
            probes.size());
    List<Start> settled = starts;
    List<Hold> onward = new ArrayList<>();
    for (int origin = 0; origin < count; origin++) {
      // Eigenvalues taken where a path has failed would say nothing, and ask for absurdly short
      // steps.
      List<Start> sound =
          held.get(origin).stream()
              .filter(path -> path.fault() == null)
              .map(PathOutcome::end)
              .toList();
      checkStability(sound.isEmpty() ? starts : sound, states[origin]);
      settled =
          held.get(origin).stream()
              .map(path -> path.fault() == null ? path.end() : Start.at(path.end().steady()))
              .toList();
      for (int step = 1; step < count; step++) {
        holds(settled, states[(origin + step) % count]).forEach(onward::add);
      }
    }
    hold(onward, decades, Math.max(1, repeats / Math.max(1, count - 1)), report);
    return settled;
  }

  private static int batches(int paths) {
    return (paths + LANES - 1) / LANES;
  }

  private static void requireAffordable(long work, Spectrum spectrum) {
    if (work > WORK_BUDGET) {
      throw new UntrustedResultException(
          "the distribution moves too fast to certify: its eigenvalues reach "
              + Text.rounded(spectrum.radius(), 2)
              + " a year, so the paths would need "
              + work
              + " evaluations of the drift, and the limit is "
              + WORK_BUDGET
              + ". Check the model's rates, or narrow the bounds under free.");
    }
  }

  private static Stream<Hold> holds(List<Start> byProbe, int state) {
    return IntStream.range(0, byProbe.size())
        .mapToObj(probe -> new Hold(probe, byProbe.get(probe), state));
  }

  private List<PathOutcome> hold(
      List<Hold> holds, List<TimeStep> steps, int weight, Runnable beforeBatch) {
    List<PathOutcome> outcomes = new ArrayList<>();
    for (List<Hold> batch : ListUtils.partition(holds, LANES)) {
      beforeBatch.run();
      outcomes.addAll(
          follow(
              batch.stream().map(hold -> lanesOf(hold.probe)).toList(),
              batch.stream().map(Hold::start).toList(),
              List.of(Leg.byLane(batch.stream().mapToInt(Hold::state).toArray(), steps)),
              weight));
    }
    return outcomes;
  }

  private int[] lanesOf(int probe) {
    return IntStream.iterate(probe, lane -> lane < LANES, lane -> lane + probes.size()).toArray();
  }

  /** Each path's residual is shared out among the lanes that are given for it. */
  private List<PathOutcome> follow(
      List<int[]> countedIn, List<Start> starts, List<Leg> legs, int weight) {
    List<PathOutcome> outcomes = integrator.integrate(starts, legs, StepObserver.NONE);
    paths += weight * starts.size();
    for (int path = 0; path < starts.size(); path++) {
      PathOutcome outcome = outcomes.get(path);
      if (outcome.fault() == null) {
        double share = (double) weight * outcome.residualChecks() / countedIn.get(path).length;
        for (int lane : countedIn.get(path)) {
          sums[lane] = sums[lane].plus(share, outcome.residual());
          checks[lane] += share;
        }
      } else {
        failures.add(outcome);
        failedPaths += weight;
      }
    }
    return outcomes;
  }

  private List<Linearisation.Modes> modes(List<Start> points, int state) {
    List<Linearisation.Modes> modes = linearisation.modes(points, state);
    modes.forEach(lane -> eigenvalues.addAll(lane.eigenvalues()));
    return modes;
  }

  private void checkStability(List<Start> points, int state) {
    for (Linearisation.Modes modes : modes(points, state)) {
      slowest = Math.max(slowest, modes.largestRealPart());
      if (!(modes.largestRealPart() < 0)) {
        instabilities.add(
            new Instability(state, points.get(modes.lane()).steady(), modes.largestRealPart()));
      }
    }
  }

  Spectrum spectrum() {
    return linearisation.outline(eigenvalues);
  }

  double slowestEigenvalue() {
    return slowest;
  }

  List<Instability> instabilities() {
    return instabilities;
  }

  List<PathOutcome> failures() {
    return failures;
  }

  double failedShare() {
    return (double) failedPaths / paths;
  }

  /** Over the paths that did not fail; NaN if all did. */
  MeanSquares residual() {
    return Arrays.stream(sums)
        .reduce(MeanSquares.ZERO, (sum, lane) -> sum.plus(1, lane))
        .over(Arrays.stream(checks).sum());
  }

  /** The parameter point of the lane with the largest residual, and that residual. */
  Optional<Map.Entry<SteadyState, MeanSquares>> worst(Tolerance tolerance) {
    return IntStream.range(0, LANES)
        .filter(lane -> checks[lane] > 0)
        .mapToObj(
            lane -> Map.entry(probes.get(lane % probes.size()), sums[lane].over(checks[lane])))
        .max(Comparator.comparingDouble(point -> tolerance.measure(point.getValue())));
  }
}
