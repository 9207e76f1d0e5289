package org.deepsam.jobs.config;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import org.deepsam.common.BadInputException;
import org.deepsam.data.series.SeriesFile;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.solver.config.ConfigSettings;

/** Refuses a series without dates wherever its dates would change a moment. */
final class UndatedSeries {
  /** A series or a denominator, and the keys that named it. */
  record Source(ConfigSettings keys, SeriesFile.Reading reading) {
    private List<Object> table() {
      return Arrays.asList(keys.text("file"), reading.sheet());
    }

    private List<Integer> span() {
      NavigableMap<Integer, Double> values = reading.series().values();
      return List.of(values.firstKey(), values.lastKey());
    }

    private BadInputException needsDates(String reason) {
      return keys.error(
          "first-date",
          "is needed, since the file has no dates and "
              + reason
              + ". Give the date of its first row, such as 1951Q1");
    }
  }

  private UndatedSeries() {}

  /** Series that are used together are matched by date, or else all row by row. */
  static void requireAligned(List<Source> together, List<String> warnings) {
    Source undated = firstUndated(together).orElse(null);
    if (undated == null) {
      return;
    }
    for (Source other : together) {
      if (other.reading.dated()) {
        throw undated.needsDates("the series is used with one that has them");
      }
      if (other.reading.series().monthsPerPeriod() != undated.reading.series().monthsPerPeriod()) {
        throw undated.needsDates("the series is used with one of another frequency");
      }
      if (!other.table().equals(undated.table())) {
        if (!other.span().equals(undated.span())) {
          throw undated.needsDates("the series is used with one of another length");
        }
        String warning =
            "Series without dates come from different tables, and are matched row by row. Set"
                + " first-date for each to confirm.";
        if (!warnings.contains(warning)) {
          warnings.add(warning);
        }
      }
    }
  }

  /** The moments have periods of so many months. */
  static void requireWholeSample(ConfigSettings settings, List<Source> used, int months) {
    firstUndated(used)
        .ifPresent(
            undated -> {
              for (String key : List.of("data.from", "data.to", "data.exclude")) {
                if (settings.has(key) && !settings.isEmptyList(key)) {
                  throw undated.needsDates(key + " names some");
                }
              }
              if (months != undated.reading.series().monthsPerPeriod()) {
                throw undated.needsDates("data.frequency groups its rows by the calendar");
              }
            });
  }

  /** Without dates, a period is called by its number. */
  static String label(int period, int months, boolean dated) {
    return dated ? TimeSeries.label(period, months) : "period " + (period + 1);
  }

  private static Optional<Source> firstUndated(List<Source> sources) {
    return sources.stream().filter(source -> !source.reading.dated()).findFirst();
  }
}
