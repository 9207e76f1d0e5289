package org.deepsam.data.series;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.deepsam.data.series.Frequency.Observation;
import org.deepsam.data.table.InputFile;

/** A table of the dates on which a rate changed, in which each value holds until the next date. */
final class ChangeDates {
  /** The longest step of a series that comes daily, weekly or twice a month. */
  private static final int SHORT_STEP_DAYS = 16;

  private final List<Observation> rows;
  private final long[] days;

  ChangeDates(List<Observation> observations) {
    rows =
        observations.stream()
            .sorted(
                Comparator.comparingInt((Observation one) -> one.span().month())
                    .thenComparingInt(one -> one.span().day()))
            .toList();
    days =
        rows.stream()
            .mapToLong(one -> firstDay(one.span().month()) + Math.max(0, one.span().day() - 1))
            .toArray();
  }

  /**
   * Weights each value by the days for which it held. The series runs from the first whole period
   * to the period of the last date, since the table does not say for how long its last value held.
   */
  TimeSeries timeAverages(int months) {
    Dates.Span last = rows.get(rows.size() - 1).span();
    NavigableMap<Integer, Double> averages = new TreeMap<>();
    int row = 0;
    for (int period = rows.get(0).span().month() / months;
        period * months < last.month() + last.length();
        period++) {
      long from = firstDay(period * months);
      long to = firstDay((period + 1) * months);
      if (from >= days[0]) {
        double sum = 0;
        for (long day = from; day < to; day++) {
          while (row + 1 < days.length && days[row + 1] <= day) {
            row++;
          }
          sum += rows.get(row).value();
        }
        averages.put(period, sum / (double) (to - from));
      }
    }
    return new TimeSeries(months, averages);
  }

  /**
   * The mean of the listed values would overweight the times when the rate changed often. Irregular
   * days are refused. Irregular months may well be a series with gaps, and get a warning.
   */
  void requireRegular(InputFile file, Request request, Consumer<String> warn) {
    if (isIrregular()) {
      String problem =
          "has values at irregular dates. "
              + advice(request)
              + " If they are observations with gaps between them, set it to false.";
      if (!keepsItsDayOfTheMonth()) {
        throw file.error(problem);
      }
      warn.accept(file + " " + problem);
    }
  }

  static String advice(Request request) {
    return "If it lists the dates on which a rate changed, set "
        + request.key()
        + "carry-forward to true, which gives the time average of each period.";
  }

  /** One long hole does not make a series irregular, and nor do many short ones. */
  private boolean isIrregular() {
    int steps = days.length - 1;
    long[] uneven =
        IntStream.range(0, steps)
            .filter(k -> days[k + 1] - days[k] > SHORT_STEP_DAYS && !isCalendarStep(k))
            .mapToLong(k -> days[k + 1] - days[k])
            .toArray();
    return uneven.length > Math.max(1, steps / 10)
        && 3 * Arrays.stream(uneven).sum() > days[steps] - days[0];
  }

  /** Whether the step after a row fits the year, and is as many months as a step beside it. */
  private boolean isCalendarStep(int row) {
    int months = monthsAfter(row);
    return months > 0
        && (12 % months == 0 || months % 12 == 0)
        && (months == monthsAfter(row - 1) || months == monthsAfter(row + 1));
  }

  private int monthsAfter(int row) {
    return row < 0 || row + 1 >= rows.size()
        ? 0
        : rows.get(row + 1).span().month() - rows.get(row).span().month();
  }

  /** The first and last working days of a month vary a little. */
  private boolean keepsItsDayOfTheMonth() {
    int first = rows.get(0).span().day();
    return everyDay(day -> day <= 4) || everyDay(day -> day >= 26) || everyDay(day -> day == first);
  }

  private boolean everyDay(IntPredicate test) {
    return rows.stream().allMatch(one -> test.test(one.span().day()));
  }

  private static long firstDay(int month) {
    return LocalDate.of(month / 12, month % 12 + 1, 1).toEpochDay();
  }
}
