package org.deepsam.jobs.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.moments.Series;
import org.deepsam.simulation.moments.Statistic;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.surrogate.data.DataMoments;

/**
 * The {@code data} block: series from files, aligned by date, and their moments over a window.
 *
 * @param firstYear when the window begins, as a decimal year
 * @param windows each series that a moment uses, with NaN in its gaps
 */
public record DataBlock(
    DataMoments moments,
    String from,
    String to,
    DataMoments.Method method,
    SampleDesign design,
    Map<String, SeriesSummary> read,
    double firstYear,
    Map<String, double[]> windows,
    List<String> warnings) {
  public static DataBlock read(ConfigSettings settings, Inputs inputs) {
    return read(settings, DataSeries.read(settings, inputs));
  }

  static DataBlock read(ConfigSettings settings, DataSeries given) {
    Map<String, TimeSeries> series = new LinkedHashMap<>(given.series());
    Map<String, List<UndatedSeries.Source>> sources = new LinkedHashMap<>(given.sources());
    List<String> warnings = new ArrayList<>(given.warnings());
    given.declared().values().forEach(ObservedSeries::requireFitForMoments);
    List<Moment> moments = moments(settings, given.declared(), warnings);
    series.keySet().retainAll(MomentCalculator.observables(moments));
    Sampling sampling =
        SamplingReader.read(
            settings,
            "data",
            series.values().stream().mapToInt(TimeSeries::monthsPerPeriod).max().orElseThrow());
    sampling.requireWholeLags(moments, settings.place("data.moments"));
    int months = sampling.monthsPerPeriod();
    sources.keySet().retainAll(series.keySet());
    List<UndatedSeries.Source> used = sources.values().stream().flatMap(List::stream).toList();
    UndatedSeries.requireAligned(used, warnings);
    UndatedSeries.requireWholeSample(settings, used, months);
    IntFunction<String> label =
        period -> UndatedSeries.label(period, months, used.get(0).reading().dated());
    series.replaceAll((name, one) -> one.atFrequency(months));
    if (series.values().stream().anyMatch(one -> one.values().isEmpty())) {
      throw settings.error("data.series", "has a series with no complete period");
    }
    DataWindow span = DataWindow.read(settings, series.values(), months, warnings);
    int first = span.first();
    int last = span.last();
    int periods = last - first + 1;
    IntPredicate excluded = span.excluded();
    Map<String, double[]> windows = new LinkedHashMap<>();
    Map<String, int[]> gaps = new TreeMap<>();
    series.forEach(
        (name, one) -> {
          double[] window = one.window(first, last);
          long missing =
              IntStream.range(0, periods)
                  .filter(t -> Double.isNaN(window[t]) && !excluded.test(first + t))
                  .count();
          if (missing > 0) {
            warnings.add(
                "The series "
                    + name
                    + " is missing in "
                    + missing
                    + " of the window's "
                    + periods
                    + " periods; its moments use the rest.");
          }
          Arrays.setAll(window, t -> excluded.test(first + t) ? Double.NaN : window[t]);
          windows.put(name, window);
          gaps.put(
              name, IntStream.range(0, periods).filter(t -> Double.isNaN(window[t])).toArray());
        });
    Moment.series(moments)
        .distinct()
        .forEach(one -> requireNumbers(settings, one, windows, t -> label.apply(first + t)));
    DataMoments.Method method =
        new DataMoments.Method(
            settings.integer("data.lags", 0, periods - 1, Math.min(24 / months, periods / 4)),
            !settings.has("data.lags"));
    DataMoments computed = DataMoments.of(windows, moments, sampling, method);
    warnings.addAll(computed.warnings());
    return new DataBlock(
        computed,
        label.apply(first),
        label.apply(last),
        method,
        new SampleDesign(sampling, periods, gaps),
        given.read(),
        first * months / 12.0,
        windows,
        warnings);
  }

  /** A logarithm of zero must not pass for a gap. */
  private static void requireNumbers(
      ConfigSettings settings,
      Series series,
      Map<String, double[]> windows,
      IntFunction<String> label) {
    double[] values = MomentCalculator.inSample(series, windows);
    for (int t = 0; t < values.length; t++) {
      int period = t;
      if (!Double.isFinite(values[t])
          && series
              .tree()
              .isObserved(
                  t, (name, at) -> !Double.isNaN(Objects.requireNonNull(windows.get(name))[at]))) {
        String given =
            series
                .observables()
                .map(
                    name ->
                        name
                            + " = "
                            + Text.exact(Objects.requireNonNull(windows.get(name))[period]))
                .collect(Collectors.joining(" and "));
        throw settings.error(
            "data.series",
            "gives "
                + given
                + " in "
                + label.apply(t)
                + (series.expression() != null
                    ? ", where " + series + " is not a number"
                    : series.log() ? ", which has no logarithm" : ", from a division by zero"));
      }
    }
  }

  /** A series marked {@code log} is in logs in every moment, for the model as for the data. */
  private static List<Moment> moments(
      ConfigSettings settings, Map<String, ConfigSettings> declared, List<String> warnings) {
    Set<String> logged =
        declared.entrySet().stream()
            .filter(entry -> entry.getValue().flag("log", false))
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
    UnaryOperator<Series> mark = one -> one.inLogs(logged);
    MomentParser parser = new MomentParser(List.copyOf(declared.keySet()));
    IntFunction<String> place = m -> settings.place("data.moments");
    List<String> written = settings.texts("data.moments");
    List<Moment> parsed = parser.parseAll(written, place);
    IntStream.range(0, parsed.size())
        .forEach(m -> MomentParser.doubt(written.get(m), parsed.get(m)).ifPresent(warnings::add));
    List<String> texts =
        parsed.stream()
            .map(
                moment ->
                    new Moment(
                            moment.parts().stream()
                                .map(
                                    s ->
                                        new Statistic(
                                            s.kind(),
                                            mark.apply(s.first()),
                                            mark.apply(s.second()),
                                            s.lag()))
                                .toList())
                        .toString())
            .toList();
    if (texts.isEmpty()) {
      throw settings.error("data.moments", "must list at least one moment");
    }
    return parser.parseAll(texts, place);
  }
}
