package org.deepsam.solver.certificate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Layout;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.firstorder.TimeScales;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.CorrectedPolicy;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.RandomLegs;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.stepping.Spectrum;

/**
 * How far one policy's observables are from another's on the same shocks. Against the policy's own
 * correction by a Newton step, that estimates its error. It cannot see a wrong branch.
 *
 * @param gaps the RMS difference in each entry of the observables
 * @param spreads each entry's standard deviation
 * @param shares gap over spread, or over a floor for an entry that barely moves; with several
 *     parameter points, the RMS of that over them
 * @param failures the paths of the first policy that failed
 */
public record SolutionError(
    double[] gaps, double[] spreads, double[] shares, List<PathOutcome> failures) {
  private static final int DATES = 100;
  private static final int CAUTIOUS_REFINEMENT = 4;
  private static final double SPELLS = 4;
  private static final double MAX_HORIZONS = 10;

  /**
   * An observable that moves by a smaller share of its level than the median observable does is
   * judged against that share, within these limits.
   */
  private static final double LEAST_LEVEL_FLOOR = 3e-4;

  private static final double LARGEST_LEVEL_FLOOR = 1e-2;

  /** Of the terms that an observable is made from: a few hundred times their rounding. */
  private static final double ROUNDING_FLOOR = 2e-5;

  /** For an observable whose terms cancel in the steady state, such as an excess demand. */
  private static final double CANCELLING_FLOOR = 1e-2;

  /** What the paths of a comparison share. */
  public record Setting(FirstOrderSolution firstOrder, Spectrum spectrum, long seed) {}

  /**
   * A batch of starts at the points' steady states, with the same number of lanes for each point.
   */
  public static List<Start> startsAt(List<SteadyState> points) {
    int lanes = Math.max(2, Batch.LANES / points.size());
    return points.stream()
        .flatMap(point -> Collections.nCopies(lanes, Start.at(point)).stream())
        .limit(Batch.LANES)
        .toList();
  }

  public static SolutionError estimate(LoadedNetwork network, List<Start> starts, Setting setting) {
    return compare(
        network,
        (own, legs) -> new CorrectedPolicy(own, legs, setting.firstOrder),
        starts,
        setting);
  }

  /** The other policy is for the same economy, and can start from the same steady states. */
  public static SolutionError between(
      LoadedNetwork network, Policy other, List<Start> starts, Setting setting) {
    return compare(network, (own, legs) -> other, starts, setting);
  }

  private static SolutionError compare(
      LoadedNetwork network,
      BiFunction<CorrectedPolicy.Recorder, List<Leg>, Policy> other,
      List<Start> given,
      Setting setting) {
    Economy economy = network.economy();
    SplittableRandom levels = Seeds.stream(setting.seed, "shocks at the start");
    List<Start> starts =
        given.stream()
            .map(
                start ->
                    economy.hasShocks()
                        ? RandomLegs.withDrawnShocks(economy, start, 1, levels)
                        : start)
            .toList();
    Function<Integer, Recording> recorded =
        parts -> {
          SplittableRandom random = Seeds.stream(setting.seed, "error");
          List<Leg> legs =
              RandomLegs.ofChain(
                  economy,
                  starts,
                  DATES,
                  years(economy, setting.firstOrder.times()),
                  setting.spectrum,
                  parts,
                  random);
          return Recording.of(
              economy,
              new CorrectedPolicy.Recorder(network),
              starts,
              RandomLegs.diffusing(economy, legs, setting.spectrum, parts, 1, random));
        };
    Recording first = recorded.apply(1);
    // The time step may be at fault, where the economy is much faster than at its steady state.
    boolean again =
        economy.hasShocks() && first.outcomes.stream().anyMatch(outcome -> outcome.fault() != null);
    Recording own = again ? recorded.apply(CAUTIOUS_REFINEMENT) : first;
    Recording compared =
        Recording.of(
            economy,
            other.apply((CorrectedPolicy.Recorder) own.policy, own.legs),
            starts,
            own.legs);
    // A path without shocks is a transition, which has a spread of its own.
    Collection<List<Integer>> groups =
        IntStream.range(0, starts.size())
            .filter(lane -> own.outcomes.get(lane).fault() == null && compared.isFinite(lane))
            .boxed()
            .collect(
                Collectors.groupingBy(
                    lane -> economy.hasShocks() ? starts.get(lane).steady() : (Object) lane,
                    LinkedHashMap::new,
                    Collectors.toList()))
            .values();
    boolean enough = 2 * groups.stream().mapToInt(List::size).sum() >= starts.size();
    int entries = economy.observables().size();
    List<Squares> squares =
        groups.stream()
            .map(lanes -> Squares.of(economy, own, compared, lanes, setting.firstOrder))
            .toList();
    double[] gaps =
        Vectors.tabulate(
            entries,
            e -> enough ? rootMean(squares, group -> group.gap[e]) : Double.POSITIVE_INFINITY);
    double[] shares =
        Vectors.tabulate(
            entries,
            e -> {
              if (!enough || gaps[e] == 0) {
                return gaps[e];
              }
              // Some transitions start next to the steady state, so their spreads are pooled.
              return economy.hasShocks()
                  ? rootMean(
                      squares, group -> group.gap[e] == 0 ? 0 : group.gap[e] / group.floored[e])
                  : gaps[e] / rootMean(squares, group -> group.floored[e]);
            });
    return new SolutionError(
        gaps,
        Vectors.tabulate(entries, e -> rootMean(squares, group -> group.variance[e])),
        shares,
        own.outcomes.stream().filter(outcome -> outcome.fault() != null).toList());
  }

  /**
   * For each entry, over some lanes: the mean squared gap, the variance, and that with its floor.
   */
  private record Squares(double[] gap, double[] variance, double[] floored) {
    static Squares of(
        Economy economy,
        Recording own,
        Recording compared,
        List<Integer> lanes,
        FirstOrderSolution firstOrder) {
      double[] gross = firstOrder.grossObservables();
      List<double[]> values =
          IntStream.range(0, gross.length)
              .mapToObj(e -> Arrays.stream(own.entry(e, lanes)).filter(Double::isFinite).toArray())
              .toList();
      double[] level = Vectors.tabulate(gross.length, e -> Math.abs(StatUtils.mean(values.get(e))));
      double[] variance =
          Vectors.tabulate(gross.length, e -> StatUtils.populationVariance(values.get(e)));
      double[] relative =
          IntStream.range(0, gross.length)
              .mapToDouble(e -> Math.sqrt(variance[e]) / level[e])
              .sorted()
              .toArray();
      double median = relative[(relative.length - 1) / 2];
      double share =
          median > LEAST_LEVEL_FLOOR ? Math.min(median, LARGEST_LEVEL_FLOOR) : LEAST_LEVEL_FLOOR;
      return new Squares(
          Vectors.tabulate(
              gross.length,
              e ->
                  meanSquare(
                      Vectors.minus(own.entry(e, lanes), compared.entry(e, lanes)), values.get(e))),
          variance,
          Vectors.tabulate(
              gross.length,
              e -> {
                Precision precision = firstOrder.precision();
                if (precision.smallMoves().contains(economy.observables().nameAt(e))) {
                  return Math.max(variance[e], Math.pow(precision.rounding() * gross[e], 2));
                }
                boolean cancels = Math.abs(firstOrder.steady().observables()[e]) < 1e-7 * gross[e];
                double floor =
                    Math.max(
                        share * level[e], (cancels ? CANCELLING_FLOOR : ROUNDING_FLOOR) * gross[e]);
                return Math.max(variance[e], floor * floor);
              }));
    }
  }

  /**
   * Infinite if the other policy often has no number where the first has one. A condition is wholly
   * right or wrong at each date, so its gap is the share of the dates at which it is wrong.
   */
  private static double meanSquare(double[] gaps, double[] own) {
    double[] finite = Arrays.stream(gaps).filter(Double::isFinite).toArray();
    boolean isCondition =
        Arrays.stream(own).allMatch(value -> value == 0 || value == 1)
            && Arrays.stream(finite).allMatch(gap -> gap == 0 || Math.abs(gap) == 1);
    return finite.length < 0.98 * own.length
        ? Double.POSITIVE_INFINITY
        : Math.pow(Vectors.meanSquare(finite), isCondition ? 2 : 1);
  }

  private static double rootMean(List<Squares> groups, ToDoubleFunction<Squares> square) {
    return Math.sqrt(groups.stream().mapToDouble(square).average().orElse(Double.NaN));
  }

  /** Long enough for the distribution to adjust, and for a few switches. */
  private static double years(Economy economy, TimeScales times) {
    double switches = economy.process().switchesAYear();
    return economy.hasShocks()
        ? Math.max(
            times.horizon(),
            economy.process().switches()
                ? Math.min(MAX_HORIZONS * times.horizon(), SPELLS / switches)
                : 0)
        : times.horizon() / 2;
  }

  /**
   * The share for each observable by name. An entry that is never a number has no error to judge.
   */
  public Map<String, Double> byObservable(Layout observables) {
    Map<String, Double> errors = new LinkedHashMap<>();
    IntStream.range(0, shares.length)
        .filter(e -> !Double.isNaN(shares[e]))
        .forEach(e -> errors.merge(observables.nameAt(e), shares[e], Math::max));
    return errors;
  }

  /** The observables at the start of each leg, by date, lane and entry. */
  private record Recording(
      Policy policy, List<Leg> legs, List<List<double[]>> dates, List<PathOutcome> outcomes) {
    static Recording of(Economy economy, Policy policy, List<Start> starts, List<Leg> legs) {
      List<List<double[]>> dates = new ArrayList<>();
      List<PathOutcome> outcomes =
          new PathIntegrator(
                  policy,
                  IntStream.range(0, economy.observables().size()).toArray(),
                  PathIntegrator.Residuals.AT_SOME_LEG_ENDS,
                  Tolerance.ANY)
              .integrate(
                  starts,
                  legs,
                  (leg, step, series, departures) -> {
                    if (step == 0) {
                      dates.add(series.readLanes(starts.size()));
                    }
                  });
      return new Recording(policy, legs, dates, outcomes);
    }

    boolean isFinite(int lane) {
      return Double.isFinite(Vectors.maxAbs(outcomes.get(lane).end().departure()));
    }

    double[] entry(int entry, List<Integer> lanes) {
      return dates.stream()
          .flatMapToDouble(date -> lanes.stream().mapToDouble(lane -> date.get(lane)[entry]))
          .toArray();
    }
  }
}
