package org.deepsam.jobs.config;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import org.deepsam.data.series.SeriesFile;
import org.deepsam.data.series.TimeSeries;
import org.jspecify.annotations.Nullable;

/**
 * What was read of one series, after its scale and denominator, and before the window.
 *
 * @param sheet null unless the file is a workbook
 * @param dateColumns their headings or numbers; empty if no column holds the dates
 * @param gaps periods without a value between the first and the last
 * @param over its denominator
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record SeriesSummary(
    String layout,
    @Nullable String sheet,
    List<String> dateColumns,
    String frequency,
    String from,
    String to,
    int count,
    int gaps,
    double first,
    double last,
    @Nullable SeriesSummary over) {
  /** Each series, followed by its denominator as {@code NAME.over}. */
  public static Map<String, SeriesSummary> withDenominators(Map<String, SeriesSummary> read) {
    Map<String, SeriesSummary> all = new LinkedHashMap<>();
    read.forEach(
        (name, one) -> {
          all.put(name, one);
          if (one.over() != null) {
            all.put(name + ".over", one.over());
          }
        });
    return all;
  }

  static SeriesSummary of(SeriesFile.Reading reading, SeriesFile.@Nullable Reading below) {
    TimeSeries series = reading.series();
    NavigableMap<Integer, Double> values = series.values();
    int months = series.monthsPerPeriod();
    return new SeriesSummary(
        reading.layout(),
        reading.sheet(),
        reading.dateColumns(),
        Objects.requireNonNull(TimeSeries.FREQUENCIES.get(months)),
        UndatedSeries.label(values.firstKey(), months, reading.dated()),
        UndatedSeries.label(values.lastKey(), months, reading.dated()),
        values.size(),
        values.lastKey() - values.firstKey() + 1 - values.size(),
        values.firstEntry().getValue(),
        values.lastEntry().getValue(),
        below == null ? null : of(below, null));
  }
}
