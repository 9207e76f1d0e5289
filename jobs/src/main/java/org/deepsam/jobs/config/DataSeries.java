package org.deepsam.jobs.config;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.data.series.SeriesFile;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.solver.config.ConfigSettings;

/**
 * The series under {@code data.series}, as their files give them.
 *
 * @param declared each one's keys
 */
record DataSeries(
    Map<String, ConfigSettings> declared,
    Map<String, TimeSeries> series,
    Map<String, SeriesSummary> read,
    Map<String, List<UndatedSeries.Source>> sources,
    List<String> warnings) {
  private static final int MAX_SERIES = 50;

  static DataSeries read(ConfigSettings settings, Inputs inputs) {
    Map<String, ConfigSettings> declared = settings.named("data.series");
    if (declared.isEmpty() || declared.size() > MAX_SERIES) {
      throw settings.error("data.series", "must name from 1 to " + MAX_SERIES + " series");
    }
    Map<String, TimeSeries> series = new LinkedHashMap<>();
    Map<String, SeriesSummary> read = new LinkedHashMap<>();
    List<String> warnings = new ArrayList<>();
    Map<String, List<UndatedSeries.Source>> sources = new LinkedHashMap<>();
    declared.forEach(
        (name, source) -> {
          SeriesFile.Reading above = SeriesKeys.series(source, inputs);
          SeriesFile.Reading below =
              source.has("over") ? SeriesKeys.series(source.section("over"), inputs) : null;
          List<UndatedSeries.Source> parts =
              new ArrayList<>(List.of(new UndatedSeries.Source(source, above)));
          if (below != null) {
            parts.add(new UndatedSeries.Source(source.section("over"), below));
          }
          UndatedSeries.requireAligned(parts, warnings);
          sources.put(name, parts);
          SeriesFile.Reading reading = below == null ? above : above.over(below);
          requireValues(source, reading);
          series.put(name, reading.series());
          read.put(name, SeriesSummary.of(reading, below));
          reading.warnings().stream()
              .filter(warning -> !warnings.contains(warning))
              .forEach(warnings::add);
        });
    return new DataSeries(declared, series, read, sources, warnings);
  }

  private static void requireValues(ConfigSettings source, SeriesFile.Reading reading) {
    if (reading.series().values().isEmpty()) {
      throw source.error(
          "file",
          "gives no complete period" + (source.has("over") ? " that its denominator has too" : ""));
    }
  }
}
