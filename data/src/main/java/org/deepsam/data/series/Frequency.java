package org.deepsam.data.series;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.deepsam.data.table.InputFile;

/**
 * Finds a series' frequency from the dates at which it has values, and gives it one value a period.
 */
final class Frequency {
  /** A dated value, and where it is. */
  record Observation(Dates.Span span, double value, Cells.Entry entry) {}

  private static final int LEAST_REPEATED_PERIODS = 6;

  private Frequency() {}

  /**
   * Of annual, quarterly and monthly rows in one file, the finest are taken, unless the request
   * names others. Days and weeks are averaged by month.
   */
  static TimeSeries series(
      InputFile file, Request request, List<Observation> all, Consumer<String> warn) {
    int length =
        all.stream().anyMatch(one -> one.span.length() == request.months())
            ? request.months()
            : all.stream().mapToInt(one -> one.span.length()).min().orElseThrow();
    List<Observation> chosen = all.stream().filter(one -> one.span.length() == length).toList();
    if (Boolean.TRUE.equals(request.carryForward())) {
      return new ChangeDates(chosen).timeAverages(Math.max(1, request.months()));
    }
    if (request.carryForward() == null) {
      new ChangeDates(chosen).requireRegular(file, request, warn);
    }
    NavigableMap<Integer, List<Observation>> byMonth =
        chosen.stream()
            .collect(
                Collectors.groupingBy(one -> one.span.month(), TreeMap::new, Collectors.toList()));
    int[] months = byMonth.keySet().stream().mapToInt(Integer::intValue).toArray();
    int[] gaps =
        IntStream.range(1, months.length).map(k -> months[k] - months[k - 1]).sorted().toArray();
    int usualGap = gaps.length == 0 ? 0 : gaps[gaps.length / 2];
    int period =
        request.months() > 0
            ? request.months()
            : period(file, request, Arrays.stream(gaps).reduce(0, ArithmeticUtils::gcd), usualGap);
    if (period < length) {
      throw file.error(
          "has no "
              + TimeSeries.FREQUENCIES.get(period)
              + " rows, which "
              + request.key()
              + "frequency asks for");
    }
    requireEvenDays(file, request, byMonth, warn);
    // Values that come more often than the period are averaged, and must then all be there.
    int own =
        usualGap > 0 && usualGap < period && TimeSeries.FREQUENCIES.containsKey(usualGap)
            ? usualGap
            : period;
    NavigableMap<Integer, Double> values =
        byMonth.entrySet().stream()
            .collect(
                Collectors.groupingBy(
                    month -> month.getKey() / own,
                    TreeMap::new,
                    Collectors.averagingDouble(
                        month ->
                            month.getValue().size() == 1
                                ? month.getValue().get(0).value
                                : month.getValue().stream()
                                    .mapToDouble(Observation::value)
                                    .average()
                                    .orElseThrow())));
    TimeSeries series = new TimeSeries(own, values);
    if (request.months() == 0) {
      warnOfRepeats(file, request, series, warn);
    }
    return series.atFrequency(period);
  }

  private static int period(InputFile file, Request request, int commonGap, int usualGap) {
    if (commonGap > 0 && commonGap % 12 == 0) {
      return 12;
    }
    if (!TimeSeries.FREQUENCIES.containsKey(commonGap) || usualGap >= 3 * commonGap) {
      throw file.error(
          "is neither monthly, quarterly nor annual: "
              + (commonGap == 0
                  ? "it has one value."
                  : "its values are "
                      + (usualGap == commonGap ? "" : "mostly ")
                      + usualGap
                      + " months apart. "
                      + (request.carryForward() == null ? ChangeDates.advice(request) + " " : "")
                      + "To read it as a series with gaps, set "
                      + request.key()
                      + "frequency."));
    }
    return commonGap;
  }

  /**
   * A stray second row in a month is a mistake, and a month of few days at either end is worth a
   * warning.
   */
  private static void requireEvenDays(
      InputFile file,
      Request request,
      NavigableMap<Integer, List<Observation>> byMonth,
      Consumer<String> warn) {
    int usual =
        byMonth.values().stream()
            .mapToInt(List::size)
            .sorted()
            .skip(byMonth.size() / 2)
            .findFirst()
            .orElseThrow();
    for (Map.Entry<Integer, List<Observation>> month : byMonth.entrySet()) {
      List<Observation> within = month.getValue();
      if (usual == 1 && within.size() > 1 && request.months() == 0) {
        throw SeriesFile.error(
            file,
            within.get(1).entry.row(),
            "the date \""
                + within.get(1).entry.date()
                + "\" falls in the same month as an earlier row, but most months have one. To"
                + " average them, set "
                + request.key()
                + "frequency.");
      }
      if (2 * within.size() < usual
          && (month.getKey().equals(byMonth.firstKey())
              || month.getKey().equals(byMonth.lastKey()))) {
        warn.accept(
            file
                + " has only "
                + within.size()
                + " of its usual "
                + usual
                + " values in "
                + TimeSeries.label(month.getKey(), 1)
                + ". To leave that month out, set data.from or data.to.");
      }
    }
  }

  /**
   * A quarterly value that is copied into each of its months would pass for a smooth monthly
   * series.
   */
  private static void warnOfRepeats(
      InputFile file, Request request, TimeSeries series, Consumer<String> warn) {
    for (int months : new int[] {12, 3}) {
      int parts = months / series.monthsPerPeriod();
      Collection<List<Double>> groups =
          parts < 2
              ? List.of()
              : series.values().entrySet().stream()
                  .collect(
                      Collectors.groupingBy(
                          value -> value.getKey() / parts,
                          Collectors.mapping(Map.Entry::getValue, Collectors.toList())))
                  .values();
      if (groups.stream().allMatch(group -> new HashSet<>(group).size() == 1)
          && groups.stream()
                  .filter(group -> group.size() > 1)
                  .map(group -> group.get(0))
                  .distinct()
                  .count()
              >= LEAST_REPEATED_PERIODS) {
        warn.accept(
            file
                + " repeats each value for "
                + months
                + " months. Set "
                + request.key()
                + "frequency to "
                + TimeSeries.FREQUENCIES.get(months)
                + ", or to "
                + TimeSeries.FREQUENCIES.get(series.monthsPerPeriod())
                + " to confirm.");
        return;
      }
    }
  }
}
