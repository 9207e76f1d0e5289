package org.deepsam.solver.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.stepping.Spectrum;
import org.deepsam.solver.stepping.TimeStep;

/** Random sequences of aggregate states, a different one in each lane. */
public final class RandomLegs {
  /** The longest holding time over the shortest. */
  private static final double HOLD_RANGE = 500;

  private static final double REDRAWN_SHARE = 0.2;

  /** Years, between increments of the Brownian motions. */
  private static final double LONGEST_INTERVAL = 0.25;

  private RandomLegs() {}

  /**
   * Paths of the economy's chain from its stationary distribution, seen at equally spaced dates.
   * Neighbouring lanes start in different parts of that distribution. Without lasting shocks they
   * start in every state.
   */
  public static List<Leg> ofChain(
      Economy economy,
      List<Start> starts,
      int dates,
      double years,
      Spectrum spectrum,
      int refinement,
      SplittableRandom random) {
    double[] times = Vectors.tabulate(dates, date -> date * years / dates);
    Map<SteadyState, ChainDraws> chains = new HashMap<>();
    List<List<int[]>> paths = new ArrayList<>();
    for (int lane = 0; lane < starts.size(); lane++) {
      ChainDraws draws =
          chains.computeIfAbsent(
              starts.get(lane).steady(), steady -> new ChainDraws(economy, steady.parameters()));
      int stratum = Integer.reverse(lane) >>> Integer.numberOfLeadingZeros(Batch.LANES - 1);
      int first =
          economy.process().switches()
              ? draws.stateAt((stratum + random.nextDouble()) / Batch.LANES)
              : lane % economy.stateCount();
      paths.add(draws.visits(first, times, random));
    }
    List<TimeStep> steps = TimeStep.graded(years / dates, spectrum, refinement);
    return IntStream.range(0, dates)
        .mapToObj(
            date ->
                Leg.through(
                    paths.stream().map(path -> path.get(date)).toList(),
                    economy.jumpsAtSwitches(),
                    steps))
        .flatMap(List::stream)
        .toList();
  }

  /** Holds states that are drawn evenly, for times from short to the longest, in random order. */
  public static List<Leg> held(
      Economy economy, int count, double longest, Spectrum spectrum, SplittableRandom random) {
    Supplier<int[]> states = evenStates(economy, random);
    return Arrays.stream(Seeds.permutation(count, random))
        .mapToObj(
            rank ->
                Leg.byLane(
                    states.get(),
                    TimeStep.graded(
                        longest * StrictMath.pow(HOLD_RANGE, -rank / (count - 1.0)), spectrum, 1)))
        .toList();
  }

  /**
   * Gives a state for each lane, drawn evenly, again and again. If the distribution jumps at a
   * switch, most lanes stay where they were, since many jumps in a row would lead nowhere
   * plausible.
   */
  public static Supplier<int[]> evenStates(Economy economy, SplittableRandom random) {
    int[] common = economy.stationary().commonStates();
    List<int[]> drawn = new ArrayList<>();
    return () -> {
      int[] states = random.ints(Batch.LANES, 0, common.length).map(k -> common[k]).toArray();
      if (economy.jumpsAtSwitches() && !drawn.isEmpty()) {
        Arrays.setAll(
            states,
            lane ->
                random.nextDouble() < REDRAWN_SHARE
                    ? states[lane]
                    : drawn.get(drawn.size() - 1)[lane]);
      }
      drawn.add(states);
      return states;
    };
  }

  /**
   * The same legs, cut so that each part begins with an increment of the Brownian motions, if there
   * are any.
   *
   * @param stress multiplies the increments in every other lane
   */
  public static List<Leg> diffusing(
      Economy economy,
      List<Leg> legs,
      Spectrum spectrum,
      int refinement,
      double stress,
      SplittableRandom random) {
    Diffusion diffusion = economy.diffusion();
    if (!diffusion.isRandom()) {
      return legs;
    }
    List<Leg> cut = new ArrayList<>();
    Map<Double, List<TimeStep>> steps = new HashMap<>();
    for (Leg leg : legs) {
      int parts = (int) Math.max(1, Math.ceil(leg.years() / diffusion.interval(LONGEST_INTERVAL)));
      double years = leg.years() / parts;
      Leg part =
          years == 0
              ? leg
              : Leg.byLane(
                  leg.states(),
                  steps.computeIfAbsent(
                      years, length -> TimeStep.graded(length, spectrum, refinement)));
      for (int k = 0; k < parts; k++) {
        cut.add(
            part.after(
                IntStream.range(0, Batch.LANES)
                    .mapToObj(
                        lane ->
                            increment(
                                diffusion, lane % 2 == 0 ? years : stress * stress * years, random))
                    .toList()));
      }
    }
    return cut;
  }

  public static double[] increment(Diffusion diffusion, double years, SplittableRandom random) {
    return Vectors.tabulate(diffusion.motions(), k -> Math.sqrt(years) * random.nextGaussian());
  }

  /** A start with its Ornstein-Uhlenbeck shocks drawn from their stationary law, times a factor. */
  public static Start withDrawnShocks(
      Economy economy, Start start, double factor, SplittableRandom random) {
    return new Start(
        start.steady(),
        economy
            .unknowns()
            .cells(
                start.departure(),
                Vectors.tabulate(
                    economy.diffusion().shockNames().size(), k -> factor * random.nextGaussian())));
  }
}
