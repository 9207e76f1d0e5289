package org.deepsam.simulation.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.model.MarkovChain;

/**
 * The aggregate states of a scenario: imposed at first, then random.
 *
 * @param imposed in order, each of some length
 * @param first the state from which the random shocks start
 * @param reachable the states that random shocks may switch into
 * @param paths how many random paths are averaged; zero if nothing is left to chance
 * @param redrawn whether they start from the stationary distribution of the reachable states
 *     instead
 * @param firstAmong the states from whose stationary distribution the state at time zero is drawn;
 *     empty if it is given
 */
public record Shocks(
    List<Spell> imposed,
    int first,
    int[] reachable,
    int paths,
    long seed,
    boolean redrawn,
    int[] firstAmong) {
  private static final int MAX_SPELLS = 200_000;

  public Shocks(
      List<Spell> imposed, int first, int[] reachable, int paths, long seed, boolean redrawn) {
    this(imposed, first, reachable, paths, seed, redrawn, new int[0]);
  }

  Shocks over(int count, long otherSeed) {
    return new Shocks(imposed, first, reachable, count, otherSeed, redrawn, firstAmong);
  }

  /** Whether the state at time zero is random. */
  public boolean drawsFirst() {
    return firstAmong.length > 0;
  }

  /** The probability of each state at time zero. */
  double[] initialShares(MarkovChain whole) {
    return drawsFirst()
        ? StationaryDistribution.of(confinedTo(whole, firstAmong)).shares()
        : Vectors.oneHot(whole.size(), initialState());
  }

  /** A state, and the time at which it ends, in years from the start. */
  public record Spell(int state, double end) {}

  public int initialState() {
    return imposed.isEmpty() ? first : imposed.get(0).state();
  }

  double imposedYears() {
    return imposed.isEmpty() ? 0 : imposed.get(imposed.size() - 1).end();
  }

  /** One path, until it is past the horizon. Its first draw is stratified over the paths. */
  List<Spell> spells(MarkovChain whole, Horizon horizon, int path) {
    List<Spell> spells = new ArrayList<>(imposed);
    if (paths == 0) {
      spells.add(new Spell(first, Double.POSITIVE_INFINITY));
      return spells;
    }
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, path));
    double stratified = (path + random.nextDouble()) / paths;
    MarkovChain chain = within(whole, reachable);
    boolean drawn = redrawn || drawsFirst();
    int state =
        drawn
            ? StationaryDistribution.of(confinedTo(whole, redrawn ? reachable : firstAmong))
                .stateAt(stratified)
            : first;
    double end = imposedYears() + wait(chain, state, drawn ? random.nextDouble() : stratified);
    while (!horizon.endsBefore(end)) {
      if (spells.size() > MAX_SPELLS) {
        throw Itinerary.tooLong();
      }
      spells.add(new Spell(state, end));
      state = chain.destination(state, random.nextDouble());
      end += wait(chain, state, random.nextDouble());
    }
    spells.add(new Spell(state, Double.POSITIVE_INFINITY));
    return spells;
  }

  private static double wait(MarkovChain chain, int state, double uniform) {
    return chain.exitRate(state) == 0
        ? Double.POSITIVE_INFINITY
        : -StrictMath.log1p(-uniform) / chain.exitRate(state);
  }

  /** A chain with every switch into a state outside {@code allowed} removed. */
  public static MarkovChain within(MarkovChain whole, int[] allowed) {
    int n = whole.size();
    return new MarkovChain(
        whole.axis().labels(),
        Vectors.tabulate(
            n * n,
            e -> Arrays.stream(allowed).anyMatch(z -> z == e % n) ? whole.rate(e / n, e % n) : 0));
  }

  /**
   * As {@link #within}, and every other state leads to these, so only they have long-run shares.
   */
  public static MarkovChain confinedTo(MarkovChain whole, int[] allowed) {
    MarkovChain chain = within(whole, allowed);
    int n = chain.size();
    IntPredicate inside = state -> Arrays.stream(allowed).anyMatch(z -> z == state);
    return new MarkovChain(
        whole.axis().labels(),
        Vectors.tabulate(
            n * n,
            e -> inside.test(e / n) ? chain.rate(e / n, e % n) : inside.test(e % n) ? 1 : 0));
  }

  /** Whether the two impose the same states and leave the same to chance. */
  public boolean followsSameRule(Shocks other) {
    return imposed.equals(other.imposed)
        && first == other.first
        && redrawn == other.redrawn
        && Arrays.equals(reachable, other.reachable)
        && Arrays.equals(firstAmong, other.firstAmong);
  }
}
