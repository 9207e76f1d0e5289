package org.deepsam.jobs.config;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.NavigableMap;
import java.util.Objects;
import org.deepsam.data.series.TimeSeries;

/**
 * What was read of one series, after its scale and denominator, and before the window.
 *
 * @param gaps periods without a value between the first and the last
 */
public record SeriesSummary(
    @JsonIgnore String layout,
    String frequency,
    String from,
    String to,
    int count,
    int gaps,
    double first,
    double last) {
  static SeriesSummary of(TimeSeries series, String layout) {
    NavigableMap<Integer, Double> values = series.values();
    int months = series.monthsPerPeriod();
    return new SeriesSummary(
        layout,
        Objects.requireNonNull(TimeSeries.FREQUENCIES.get(months)),
        TimeSeries.label(values.firstKey(), months),
        TimeSeries.label(values.lastKey(), months),
        values.size(),
        values.lastKey() - values.firstKey() + 1 - values.size(),
        values.firstEntry().getValue(),
        values.lastEntry().getValue());
  }
}
