package org.deepsam.data.series;

import java.util.Collection;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import org.deepsam.common.Vectors;

/**
 * Monthly, quarterly or annual observations. A period is counted from the year zero, and a gap is
 * absent.
 *
 * @param monthsPerPeriod 1, 3 or 12
 */
public record TimeSeries(int monthsPerPeriod, NavigableMap<Integer, Double> values) {
  /** The names of the frequencies, by the months in a period. */
  public static final Map<Integer, String> FREQUENCIES =
      Collections.unmodifiableMap(
          new TreeMap<>(Map.of(1, "monthly", 3, "quarterly", 12, "annual")));

  /** Empty if the word names no frequency. */
  public static OptionalInt monthsIn(String frequency) {
    return FREQUENCIES.entrySet().stream()
        .filter(entry -> entry.getValue().equals(frequency))
        .mapToInt(Map.Entry::getKey)
        .findFirst();
  }

  /** A longer period is the mean of the shorter ones in it, and is a gap unless all are there. */
  public TimeSeries atFrequency(int months) {
    int parts = months / monthsPerPeriod;
    NavigableMap<Integer, Double> longer = new TreeMap<>();
    for (int period : values.keySet()) {
      Collection<Double> within = values.subMap(period, period + parts).values();
      if (period % parts == 0 && within.size() == parts) {
        longer.put(
            period / parts,
            within.stream().mapToDouble(Double::doubleValue).average().orElseThrow());
      }
    }
    return new TimeSeries(months, longer);
  }

  public TimeSeries times(double factor) {
    NavigableMap<Integer, Double> scaled = new TreeMap<>(values);
    scaled.replaceAll((period, value) -> factor * value);
    return new TimeSeries(monthsPerPeriod, scaled);
  }

  /** At the lower of the two frequencies, and only where both are observed. */
  public TimeSeries over(TimeSeries denominator) {
    int months = Math.max(monthsPerPeriod, denominator.monthsPerPeriod);
    NavigableMap<Integer, Double> below = denominator.atFrequency(months).values;
    NavigableMap<Integer, Double> ratio = new TreeMap<>(atFrequency(months).values);
    ratio.keySet().retainAll(below.keySet());
    ratio.replaceAll((period, value) -> value / Objects.requireNonNull(below.get(period)));
    return new TimeSeries(months, ratio);
  }

  /** Every period from first to last, with NaN in the gaps. */
  public double[] window(int first, int last) {
    return Vectors.tabulate(last - first + 1, t -> values.getOrDefault(first + t, Double.NaN));
  }

  /** As 1951-01, 1951Q1 or 1951. */
  public static String label(int period, int monthsPerPeriod) {
    if (monthsPerPeriod == 12) {
      return Integer.toString(period);
    }
    return monthsPerPeriod == 1
        ? String.format(Locale.ROOT, "%d-%02d", period / 12, period % 12 + 1)
        : period / 4 + "Q" + (period % 4 + 1);
  }
}
