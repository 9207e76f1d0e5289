package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.deepsam.common.Parallel;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;

/**
 * What the data say happened, and what may follow. Values are at one point, and bands are over
 * draws of the parameters and of the history.
 *
 * @param smoothed over the entries of the data
 * @param forecasts over the entries that follow
 */
public record Narrative(
    List<Band> smoothed,
    List<Band> forecasts,
    List<Decomposition.Part> decomposition,
    List<VarianceShares> variances) {
  /** The histories that bands come from, for a model of few cells and for one of many. */
  private static final int HISTORIES = 1024;

  private static final int HISTORIES_IF_LARGE = 256;
  private static final int MANY_CELLS = 100;

  /**
   * Smooths and forecasts at a point.
   *
   * @param draws of the parameters, equally likely
   * @param ahead how many entries are forecast
   * @param coverage of each band, as a share
   */
  public static Narrative of(
      Likelihood likelihood,
      double[] point,
      List<double[]> draws,
      int ahead,
      double coverage,
      long seed,
      Progress progress) {
    StateSpace space = likelihood.space;
    Likelihood.Pass central = likelihood.require(point);
    Smoother.History mean = central.history(() -> 0);
    int count =
        space.dynamics().isLinear() || likelihood.economy().cellCount() < MANY_CELLS
            ? HISTORIES
            : HISTORIES_IF_LARGE;
    List<Rows> paths = new ArrayList<>();
    // A few draws at a time, since each holds all its updates.
    for (List<double[]> block : ListUtils.partition(draws, Likelihood.BLOCK / 4)) {
      List<Likelihood.Pass> passes =
          likelihood.filter(block, true).stream()
              .flatMap(Optional::stream)
              .filter(pass -> pass.filtered().failedAt() < 0)
              .toList();
      List<Likelihood.Pass> repeated =
          passes.stream()
              .flatMap(
                  pass -> Collections.nCopies(Math.max(1, count / draws.size()), pass).stream())
              .toList();
      List<List<Likelihood.Pass>> batches = ListUtils.partition(repeated, Likelihood.BLOCK);
      int done = paths.size();
      Parallel.map(
              IntStream.range(0, batches.size()).boxed().toList(),
              b -> {
                SplittableRandom random =
                    Seeds.stream(Seeds.mix(seed, (long) done + b), "histories");
                return follow(likelihood, batches.get(b), random::nextGaussian, ahead);
              })
          .forEach(paths::addAll);
      progress.report(paths.size(), count);
    }
    long lost = paths.stream().filter(path -> path.failed).count();
    if (lost > 0.05 * paths.size()) {
      throw new UntrustedResultException(
          lost
              + " of "
              + paths.size()
              + " forecast paths left the training region or became infeasible. Shorten"
              + " filter.years, or end the data before an extreme date.");
    }
    Rows centre = follow(likelihood, List.of(central), () -> 0, 0).get(0);
    Columns columns =
        new Columns(
            likelihood, central, coverage, paths.stream().filter(path -> !path.failed).toList());
    int periods = space.data().periods();
    List<Band> smoothed = columns.bands(0, periods, Optional.of(centre));
    return new Narrative(
        smoothed,
        columns.bands(periods, ahead, Optional.empty()).stream()
            .filter(band -> band.kind() != Band.Kind.INNOVATION)
            .toList(),
        Decomposition.of(likelihood, mean, smoothed),
        VarianceShares.of(likelihood, central.draw().steady(), ahead));
  }

  /** By entry: the shocks, their innovations, the observables and the readings. */
  private record Rows(List<double[]> rows, boolean failed) {}

  /**
   * A history of each pass, and then fresh shocks. Forecast readings have their measurement error.
   */
  private static List<Rows> follow(
      Likelihood likelihood, List<Likelihood.Pass> passes, DoubleSupplier normal, int ahead) {
    StateSpace space = likelihood.space;
    Increments increments = space.dynamics().increments();
    int periods = space.data().periods();
    List<Smoother.History> histories = passes.stream().map(pass -> pass.history(normal)).toList();
    List<double[]> sizes =
        passes.stream()
            .map(pass -> likelihood.economy().diffusion().sizes(pass.draw().steady().parameters()))
            .toList();
    List<List<double[]>> rows =
        Stream.<List<double[]>>generate(ArrayList::new).limit(passes.size()).toList();
    double[][] states = new double[passes.size()][];
    boolean[] failed = new boolean[passes.size()];
    for (int t = 0; t < periods + ahead; t++) {
      int entry = t;
      List<Dynamics.Lane> lanes =
          IntStream.range(0, passes.size())
              .mapToObj(
                  k ->
                      entry < periods
                          ? histories.get(k).lane(entry)
                          : new Dynamics.Lane(
                              passes.get(k).draw(),
                              states[k],
                              Vectors.tabulate(
                                  increments.innovations(), e -> normal.getAsDouble())))
              .toList();
      List<StateSpace.Outcome> outcomes = space.advance(lanes, entry);
      for (int k = 0; k < lanes.size(); k++) {
        StateSpace.Outcome outcome = outcomes.get(k);
        double[] state =
            entry < periods ? histories.get(k).states().get(entry + 1) : outcome.state();
        double[] size = sizes.get(k);
        double[] errors = passes.get(k).errors();
        double[] innovations = lanes.get(k).innovations();
        int firstShock = passes.get(k).draw().balance().states() - size.length;
        states[k] = state;
        failed[k] |= entry >= periods && outcome.fault() != null;
        rows.get(k)
            .add(
                Vectors.concat(
                    Vectors.tabulate(size.length, s -> size[s] * state[firstShock + s]),
                    Vectors.tabulate(
                        increments.motions(), motion -> increments.total(innovations, motion)),
                    outcome.levels(),
                    Vectors.tabulate(
                        errors.length,
                        j ->
                            !space.data().isDue(j, entry)
                                ? Double.NaN
                                : outcome.readings()[j]
                                    + (entry < periods ? 0 : errors[j] * normal.getAsDouble()))));
      }
    }
    return IntStream.range(0, passes.size())
        .mapToObj(k -> new Rows(rows.get(k), failed[k]))
        .toList();
  }

  /** Names the columns of some paths, and sums each up. */
  private record Columns(
      Likelihood likelihood, Likelihood.Pass central, double coverage, List<Rows> paths) {
    /** Without a central path, the value is the median. */
    List<Band> bands(int from, int length, Optional<Rows> centre) {
      Map<Band.Kind, List<String>> names =
          new EnumMap<>(
              Map.of(
                  Band.Kind.SHOCK,
                  likelihood.economy().diffusion().shockNames(),
                  Band.Kind.INNOVATION,
                  Decomposition.motions(likelihood.economy()),
                  Band.Kind.OBSERVABLE,
                  likelihood.space.names(),
                  Band.Kind.DATA,
                  likelihood.data().series().stream().map(Observations.Series::name).toList()));
      List<Band> bands = new ArrayList<>();
      names.forEach(
          (kind, own) -> {
            for (int j = 0; j < own.size(); j++) {
              int column = bands.size();
              int series = j;
              List<Percentile> spreads =
                  IntStream.range(from, from + length)
                      .mapToObj(
                          entry -> {
                            Percentile spread =
                                new Percentile().withEstimationType(Percentile.EstimationType.R_8);
                            spread.setData(
                                paths.stream()
                                    .mapToDouble(path -> path.rows.get(entry)[column])
                                    .filter(Double::isFinite)
                                    .toArray());
                            return spread;
                          })
                      .toList();
              DoubleFunction<double[]> quantile =
                  share ->
                      spreads.stream()
                          .mapToDouble(spread -> spread.evaluate(100 * share))
                          .toArray();
              bands.add(
                  new Band(
                      kind,
                      own.get(j),
                      centre
                          .map(
                              path ->
                                  Vectors.tabulate(length, t -> path.rows.get(from + t)[column]))
                          .orElseGet(() -> quantile.apply(0.5)),
                      quantile.apply((1 - coverage) / 2),
                      quantile.apply((1 + coverage) / 2),
                      Vectors.tabulate(
                          length, t -> centre.isPresent() ? datum(kind, series, t) : Double.NaN)));
            }
          });
      return bands;
    }

    /** A growth rate has no level. A series without its trend is put on the steady state's. */
    private double datum(Band.Kind kind, int which, int entry) {
      List<Observations.Series> all = likelihood.data().series();
      if (kind == Band.Kind.DATA) {
        return all.get(which).values()[entry];
      }
      if (kind != Band.Kind.OBSERVABLE || which >= all.size() || all.get(which).growth()) {
        return Double.NaN;
      }
      Observations.Series series = all.get(which);
      double steady = central.draw().steady().observables()[likelihood.space.observed()[which]];
      double value =
          series.values()[entry]
              + (series.trend() == Observations.Trend.NONE
                  ? 0
                  : series.log() ? Math.log(steady) : steady);
      return series.log() ? Math.exp(value) : value;
    }
  }
}
