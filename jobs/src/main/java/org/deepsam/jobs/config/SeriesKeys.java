package org.deepsam.jobs.config;

import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.deepsam.data.series.Dates;
import org.deepsam.data.series.Request;
import org.deepsam.data.series.SeriesFile;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.data.table.Delimited;
import org.deepsam.data.table.NumberStyle;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Range;
import org.jspecify.annotations.Nullable;

/** Reads the keys of one entry under {@code data.series}, and then the series that they name. */
final class SeriesKeys {
  private SeriesKeys() {}

  static SeriesFile.Reading series(ConfigSettings settings, Inputs inputs) {
    Request request = read(settings);
    return inputs.readTable(
        inputs.findTable(settings), (file, text) -> SeriesFile.read(file, text, request));
  }

  private static Request read(ConfigSettings settings) {
    Map<String, String> where = new TreeMap<>();
    if (settings.has("where")) {
      settings
          .block("where")
          .root()
          .forEach(
              (heading, value) -> {
                if (value instanceof ConfigObject || value instanceof ConfigList) {
                  throw settings.error(
                      "where",
                      "must give one value for "
                          + heading
                          + ". Put a heading that has a dot in quotes");
                }
                if (value.unwrapped() != null) {
                  where.put(heading, value.atKey("v").getString("v"));
                }
              });
    }
    String decimal = settings.choice("decimal", List.of("auto", "point", "comma", ".", ","));
    String frequency =
        settings.choice(
            "frequency",
            Stream.concat(Stream.of("auto"), TimeSeries.FREQUENCIES.values().stream()).toList());
    String order = settings.choice("date-order", List.of("auto", "day-first", "month-first"));
    double scale = settings.number("scale", Range.ANY, 1);
    if (scale == 0) {
      throw settings.error("scale", "must not be zero");
    }
    List<String> date = oneOrMore(settings, "date");
    if (date.size() > 3) {
      throw settings.error(
          "date", "may name three columns at most: the year, the month and the day");
    }
    return new Request(
        settings.path(),
        settings.has("column") ? Delimited.clean(settings.text("column")) : null,
        date,
        where,
        settings.has("missing") ? oneOrMore(settings, "missing") : null,
        decimal.equals("auto")
            ? null
            : List.of("point", ".").contains(decimal)
                ? NumberStyle.Mark.POINT
                : NumberStyle.Mark.COMMA,
        TimeSeries.monthsIn(frequency).orElse(0),
        settings.has("carry-forward") ? settings.flag("carry-forward", false) : null,
        order.equals("auto") ? null : order.equals("day-first"),
        zone(settings),
        scale,
        firstDate(settings));
  }

  private static Dates.@Nullable Span firstDate(ConfigSettings settings) {
    if (!settings.has("first-date")) {
      return null;
    }
    String text = settings.text("first-date");
    if (!text.matches("(?i)\\d{4}(-\\d\\d(-\\d\\d)?|[-: ]?[qm]\\d\\d?)?")) {
      throw settings.error("first-date", "must be written as 1951, 1951Q1 or 1951-01");
    }
    try {
      return Dates.parse(text, false);
    } catch (IllegalArgumentException e) {
      throw settings.error("first-date", "\"" + text + "\" " + e.getMessage());
    }
  }

  private static List<String> oneOrMore(ConfigSettings settings, String key) {
    return settings.has(key) && !settings.isList(key)
        ? List.of(settings.text(key))
        : settings.texts(key);
  }

  private static @Nullable ZoneId zone(ConfigSettings settings) {
    try {
      return settings.has("time-zone") ? ZoneId.of(settings.text("time-zone")) : null;
    } catch (DateTimeException e) {
      throw settings.error("time-zone", "must be a zone such as UTC or Europe/Berlin");
    }
  }
}
