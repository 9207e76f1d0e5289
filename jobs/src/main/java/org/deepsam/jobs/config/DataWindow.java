package org.deepsam.jobs.config;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.deepsam.data.series.Dates;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Settings;

/**
 * The periods that the data's moments are taken over, counted as in a {@link TimeSeries}. Both ends
 * are included.
 */
record DataWindow(int first, int last, IntPredicate excluded) {
  private static final int MAX_EXCLUDED = 100;

  /** An end that is not given is where all the series overlap. A period has so many months. */
  static DataWindow read(
      ConfigSettings settings, Collection<TimeSeries> series, int months, List<String> warnings) {
    int first =
        edge(settings.section("data"), "from", months, warnings)
            .orElse(series.stream().mapToInt(one -> one.values().firstKey()).max().orElseThrow());
    int last =
        edge(settings.section("data"), "to", months, warnings)
            .orElse(series.stream().mapToInt(one -> one.values().lastKey()).min().orElseThrow());
    if (first >= last) {
      throw settings.error(
          "data",
          "has an empty window, from "
              + TimeSeries.label(first, months)
              + " to "
              + TimeSeries.label(last, months));
    }
    int periods = last - first + 1;

    if (periods * months > 12 * SampleDesign.MAX_YEARS) {
      throw settings.error(
          "data",
          "has a window of more than "
              + SampleDesign.MAX_YEARS
              + " years, which is the limit. Set data.from and data.to");
    }
    return new DataWindow(first, last, excluded(settings, first, last, months, warnings));
  }

  private static IntPredicate excluded(
      ConfigSettings settings, int first, int last, int months, List<String> warnings) {
    IntPredicate excluded = period -> false;
    boolean any = settings.has("data.exclude") && !settings.isEmptyList("data.exclude");
    for (Settings span :
        any ? settings.sections("data.exclude", MAX_EXCLUDED) : List.<Settings>of()) {
      int from = edge(span, "from", months, warnings).orElse(first);
      int to = edge(span, "to", months, warnings).orElse(last);
      if ((span.has("from") && span.has("to") && from > to)
          || !(span.has("from") || span.has("to"))) {
        throw span.error("from", "and to must give a span, as in { from = 2020-03, to = 2020-12 }");
      }
      excluded = excluded.or(period -> period >= from && period <= to);
    }
    return excluded;
  }

  private static Optional<Integer> edge(
      Settings settings, String key, int monthsPerPeriod, List<String> warnings) {
    if (!settings.has(key)) {
      return Optional.empty();
    }
    try {
      Dates.Span span = Dates.parse(settings.text(key), false);
      if (span.day() <= 12 && span.month() != Dates.parse(settings.text(key), true).month()) {
        throw new IllegalArgumentException(
            "could be day-first or month-first. Write it as 1951-01");
      }
      boolean end = key.equals("to");
      int boundary = span.month() + (end ? span.length() : 0);
      int period = (boundary - (end ? 1 : 0)) / monthsPerPeriod;
      if (boundary % monthsPerPeriod != 0) {
        warnings.add(
            "In data, "
                + key
                + " = "
                + settings.text(key)
                + " falls inside a period, so it takes in all of "
                + TimeSeries.label(period, monthsPerPeriod)
                + ".");
      }
      return Optional.of(period);
    } catch (IllegalArgumentException e) {
      throw settings.error(key, "\"" + settings.text(key) + "\" " + e.getMessage());
    }
  }
}
