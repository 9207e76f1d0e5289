package org.deepsam.jobs.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.jobs.input.Dates;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.input.SeriesFile;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.moments.Series;
import org.deepsam.simulation.moments.Statistic;
import org.deepsam.solver.Text;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Range;
import org.deepsam.surrogate.data.DataMoments;
import org.deepsam.surrogate.data.TimeSeries;

/** The {@code data} block: series from files, aligned by date, and their moments over a window. */
public record DataBlock(
    DataMoments moments, String from, String to, int lags, List<String> warnings) {
  private static final int MAX_SERIES = 50;

  public static DataBlock read(ConfigSettings settings, Inputs inputs) {
    Map<String, ConfigSettings> declared = settings.named("data.series");
    if (declared.isEmpty() || declared.size() > MAX_SERIES) {
      throw settings.error("data.series", "must name from 1 to " + MAX_SERIES + " series");
    }
    Map<String, TimeSeries> series = new LinkedHashMap<>();
    declared.forEach((name, source) -> series.put(name, series(source, inputs)));
    List<Moment> moments = moments(settings, declared);
    Set<Series> used = Moment.series(moments).collect(Collectors.toSet());
    series.keySet().removeIf(name -> used.stream().noneMatch(one -> one.name().equals(name)));
    Sampling sampling = sampling(settings, series.values(), moments);
    int months = sampling.monthsPerPeriod();
    series.replaceAll((name, one) -> one.atFrequency(months));
    if (series.values().stream().anyMatch(one -> one.values().isEmpty())) {
      throw settings.error("data.series", "has a series with no complete period");
    }
    List<String> warnings = new ArrayList<>();
    int first =
        edge(settings, "data.from", months, warnings)
            .orElse(
                series.values().stream()
                    .mapToInt(one -> one.values().firstKey())
                    .max()
                    .orElseThrow());
    int last =
        edge(settings, "data.to", months, warnings)
            .orElse(
                series.values().stream()
                    .mapToInt(one -> one.values().lastKey())
                    .min()
                    .orElseThrow());
    if (first >= last) {
      throw settings.error(
          "data",
          "has an empty window, from "
              + TimeSeries.label(first, months)
              + " to "
              + TimeSeries.label(last, months));
    }
    int periods = last - first + 1;

    Map<String, double[]> windows = new HashMap<>();
    series.forEach(
        (name, one) -> {
          double[] window = one.window(first, last);
          boolean logged = used.contains(new Series(name, true));
          IntStream.range(0, periods)
              .filter(t -> Double.isInfinite(window[t]) || (logged && window[t] <= 0))
              .findFirst()
              .ifPresent(
                  t -> {
                    throw settings.error(
                        "data.series",
                        "gives "
                            + name
                            + " = "
                            + Text.exact(window[t])
                            + " in "
                            + TimeSeries.label(first + t, months)
                            + (logged ? ", which has no logarithm" : ", from a division by zero"));
                  });
          long gaps = Arrays.stream(window).filter(Double::isNaN).count();
          if (gaps > 0) {
            warnings.add(
                "The series "
                    + name
                    + " is missing in "
                    + gaps
                    + " of the window's "
                    + periods
                    + " periods; its moments use the rest.");
          }
          windows.put(name, window);
        });
    int lags = settings.integer("data.lags", 0, periods - 1, Math.min(24 / months, periods / 4));
    return new DataBlock(
        DataMoments.of(windows, moments, sampling, lags),
        TimeSeries.label(first, months),
        TimeSeries.label(last, months),
        lags,
        warnings);
  }

  private static TimeSeries series(ConfigSettings source, Inputs inputs) {
    TimeSeries series = SeriesFile.read(source, inputs);
    return source.has("over")
        ? series.over(SeriesFile.read(source.section("over"), inputs))
        : series;
  }

  /** A series marked {@code log} is in logs in every moment, for the model as for the data. */
  private static List<Moment> moments(
      ConfigSettings settings, Map<String, ConfigSettings> declared) {
    Set<String> logged =
        declared.entrySet().stream()
            .filter(entry -> entry.getValue().flag("log", false))
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
    UnaryOperator<Series> mark =
        one -> new Series(one.name(), one.log() || logged.contains(one.name()));
    MomentParser parser = new MomentParser(List.copyOf(declared.keySet()));
    IntFunction<String> place = m -> settings.place("data.moments");
    List<String> texts =
        parser.parseAll(settings.texts("data.moments"), place).stream()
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

  private static Sampling sampling(
      ConfigSettings settings, Collection<TimeSeries> series, List<Moment> moments) {
    int lowest = series.stream().mapToInt(TimeSeries::monthsPerPeriod).max().orElseThrow();
    String frequency = settings.choice("data.frequency", List.of("auto", "monthly", "quarterly"));
    if (frequency.equals("monthly") && lowest > 1) {
      throw settings.error("data.frequency", "is monthly, but a series is quarterly");
    }
    Sampling sampling =
        new Sampling(
            frequency.equals("quarterly") ? 3 : lowest,
            settings.number("data.hp-filter", Range.closed(0, 1e10), 0));
    sampling.requireWholeLags(moments, settings.place("data.moments"));
    return sampling;
  }

  private static Optional<Integer> edge(
      ConfigSettings settings, String key, int monthsPerPeriod, List<String> warnings) {
    if (!settings.has(key)) {
      return Optional.empty();
    }
    try {
      Dates.Span span = Dates.parse(settings.text(key), false);
      if (!span.equals(Dates.parse(settings.text(key), true))) {
        throw new IllegalArgumentException(
            "could be day-first or month-first. Write it as 1951-01");
      }
      boolean end = key.endsWith("to");
      int boundary = span.month() + (end ? span.length() : 0);
      int period = (boundary - (end ? 1 : 0)) / monthsPerPeriod;
      if (boundary % monthsPerPeriod != 0) {
        warnings.add(
            key
                + " falls inside a quarter, so the window takes all of "
                + TimeSeries.label(period, monthsPerPeriod)
                + ".");
      }
      return Optional.of(period);
    } catch (IllegalArgumentException e) {
      throw settings.error(key, "\"" + settings.text(key) + "\" " + e.getMessage());
    }
  }
}
