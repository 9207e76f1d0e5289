package org.deepsam.simulation.simulator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.model.MarkovChain;

/**
 * A closed tour of the aggregate states. Its time shares are exactly the long-run ones, and each
 * state's spell lengths and exits are stratified, so a short path has little sampling noise.
 *
 * @param stretched whether it lasts another time than was asked for, to suit its number of spells
 */
public record ShockPath(List<Spell> spells, boolean stretched) {
  /** A stay in one state. */
  public record Spell(int state, double years) {}

  public static final int MAX_SPELLS = 20_000;

  /** States with less of the time than this are left out. */
  private static final double NEGLIGIBLE_SHARE = 1e-9;

  /** The tour of a long chain need not reach a state with less of the time than this. */
  private static final double RARE_SHARE = 2e-4;

  /** How far a path's rate of switching may be from the chain's. Filtered variances follow it. */
  private static final double RATE_TOLERANCE = 0.02;

  private static final int CANDIDATES = 200;
  private static final int MAX_SPELLS_TRIED = 1_000_000;
  private static final int VISITS_TO_RAREST_STATE = 8;
  static final double LEAST_YEARS = 200;
  private static final int USUAL_MAX_SPELLS = 4_000;

  /**
   * Long enough for slow stocks and for several visits to every state, where that is affordable.
   */
  public static double defaultYears(MarkovChain chain, double[] shares) {
    DoubleSummaryStatistics entries =
        entryRates(chain, shares).filter(rate -> rate > 0).summaryStatistics();
    return entries.getCount() == 0
        ? 1
        : Math.min(
            Math.max(LEAST_YEARS, VISITS_TO_RAREST_STATE / entries.getMin()),
            USUAL_MAX_SPELLS / entries.getSum());
  }

  public static double expectedSpells(MarkovChain chain, double[] shares, double years) {
    return years * entryRates(chain, shares).sum();
  }

  private static DoubleStream entryRates(MarkovChain chain, double[] shares) {
    return IntStream.range(0, chain.size())
        .mapToDouble(z -> shares[z] > NEGLIGIBLE_SHARE ? shares[z] * chain.exitRate(z) : 0);
  }

  /**
   * Of many stratified tours, the one in which a slowly adjusting stock varies most as it does
   * under the chain. A tour has a whole number of spells and must close, so it may have too many
   * for the years asked for. It then lasts as long as those spells would.
   */
  public static ShockPath draw(MarkovChain chain, double[] shares, double years, long seed) {
    SplittableRandom random = Seeds.stream(seed, "shocks");
    SlowVariance swings = new SlowVariance(chain, shares);
    double spellsAYear = expectedSpells(chain, shares, 1);
    List<ShockPath> tours = new ArrayList<>();
    Map<Integer, double[]> strata = new HashMap<>();
    for (int spells = 0;
        tours.size() < CANDIDATES && spells < MAX_SPELLS_TRIED;
        spells += tours.get(tours.size() - 1).spells.size()) {
      tours.add(candidate(chain, shares, years, strata, random));
    }
    ShockPath best = best(tours, swings);
    return spellsAYear == 0
            || Math.abs(best.spells.size() / (spellsAYear * years) - 1) <= RATE_TOLERANCE
        ? best
        : best(
            tours.stream()
                .map(tour -> tour.stretchedBy(tour.spells.size() / (spellsAYear * years)))
                .toList(),
            swings);
  }

  private static ShockPath best(List<ShockPath> tours, SlowVariance swings) {
    ShockPath best = tours.get(0);
    double least = Double.NaN;
    for (ShockPath tour : tours) {
      double error = swings.error(tour, least);
      if (Double.compare(error, least) < 0) {
        best = tour;
        least = error;
      }
    }
    return best;
  }

  private ShockPath stretchedBy(double factor) {
    return new ShockPath(
        spells.stream().map(spell -> new Spell(spell.state, factor * spell.years)).toList(), true);
  }

  /** The share of the long run that is spent in states which this path never visits. */
  public double omittedShare(double[] shares) {
    return omittedShare(shares, spells.stream().map(Spell::state).toList());
  }

  private static double omittedShare(double[] shares, List<Integer> tour) {
    BitSet visited = new BitSet();
    tour.forEach(visited::set);
    return IntStream.range(0, shares.length)
        .filter(z -> shares[z] > NEGLIGIBLE_SHARE && !visited.get(z))
        .mapToDouble(z -> shares[z])
        .sum();
  }

  /**
   * @param strata the {@link #exponentialShares} so far, by their count
   */
  private static ShockPath candidate(
      MarkovChain chain,
      double[] shares,
      double years,
      Map<Integer, double[]> strata,
      SplittableRandom random) {
    List<Integer> tour = tour(chain, shares, years, random);
    double covered = 1 - omittedShare(shares, tour);
    int[] visits = new int[chain.size()];
    for (int state : tour) {
      visits[state]++;
    }
    double[][] lengths = new double[chain.size()][];
    Arrays.setAll(
        lengths,
        z ->
            Vectors.select(
                strata.computeIfAbsent(visits[z], ShockPath::exponentialShares),
                Seeds.permutation(visits[z], random)));
    int[] done = new int[chain.size()];
    List<Spell> spells = new ArrayList<>(tour.size());
    for (int z : tour) {
      spells.add(new Spell(z, shares[z] / covered * years * lengths[z][done[z]++]));
    }
    return new ShockPath(spells, false);
  }

  /**
   * The share of an exponential variable's mean that lies in each of some equally likely strata.
   */
  private static double[] exponentialShares(int count) {
    DoubleUnaryOperator above = tail -> tail == 0 ? 0 : tail * (1 - StrictMath.log(tail));
    return Vectors.tabulate(
        count,
        stratum ->
            above.applyAsDouble((double) (count - stratum) / count)
                - above.applyAsDouble((double) (count - stratum - 1) / count));
  }

  private static List<Integer> tour(
      MarkovChain chain, double[] shares, double years, SplittableRandom random) {
    int home =
        IntStream.range(0, shares.length)
            .boxed()
            .max(Comparator.comparingDouble(z -> shares[z]))
            .orElseThrow();
    if (chain.exitRate(home) == 0) {
      return List.of(home);
    }
    BitSet unvisited = new BitSet();
    double least =
        shares.length <= StationaryDistribution.SHORT_CHAIN ? NEGLIGIBLE_SHARE : RARE_SHARE;
    IntStream.range(0, shares.length).filter(z -> shares[z] > least).forEach(unvisited::set);
    List<Deque<Integer>> exits =
        Stream.<Deque<Integer>>generate(ArrayDeque::new).limit(chain.size()).toList();
    long wanted = Math.round(expectedSpells(chain, shares, years));
    List<Integer> tour = new ArrayList<>();
    int state = home;
    while (tour.size() < wanted
        || state != home
        || (!unvisited.isEmpty() && tour.size() < MAX_SPELLS)) {
      if (tour.size() > 5 * MAX_SPELLS) {
        throw new UntrustedResultException(
            "the aggregate states cannot be simulated: "
                + tour.size()
                + " spells did not lead back to "
                + chain.axis().labels().get(home)
                + ". Some states switch among themselves far faster than they are left; check the"
                + " switching rates.");
      }
      tour.add(state);
      unvisited.clear(state);
      if (exits.get(state).isEmpty()) {
        int count = (int) Math.max(1, Math.round(years * shares[state] * chain.exitRate(state)));
        double offset = random.nextDouble();
        for (int k : Seeds.permutation(count, random)) {
          exits.get(state).add(chain.destination(state, (k + offset) / count));
        }
      }
      state = exits.get(state).remove();
    }
    return tour;
  }
}
