package org.deepsam.data.table;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/** Stata's dates, which count from 1960 in the unit that a variable's display format names. */
final class StataDates {
  private static final LocalDateTime EPOCH = LocalDate.of(1960, 1, 1).atStartOfDay();
  private static final long DAY = 86_400;

  /** The starts of the months that followed a leap second, in seconds from the epoch. */
  private static final long[] AFTER_LEAP_SECONDS =
      Arrays.stream(
              StringUtils.split(
                  """
                  1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01
                  1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07
                  1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01
                  """))
          .map(month -> YearMonth.parse(month).atDay(1).atStartOfDay())
          .mapToLong(start -> ChronoUnit.SECONDS.between(EPOCH, start))
          .toArray();

  private StataDates() {}

  /**
   * Empty if the format is not that of a date.
   *
   * @param error how far the value may be from the one that was meant, given its storage type
   */
  static Optional<String> text(String format, double value, double error) {
    long count = (long) Math.floor(value);
    return Optional.ofNullable(
        switch (StringUtils.left(format.replace("%-", "%").replace("%d", "%td"), 3)) {
          case "%tc" -> TabbedText.date(EPOCH.plusSeconds(seconds(value, error)));
          case "%tC" ->
              TabbedText.date(EPOCH.plusSeconds(withoutLeapSeconds(seconds(value, error))));
          case "%td" -> TabbedText.date(EPOCH.plusDays(count));
          case "%tw" ->
              TabbedText.date(
                  EPOCH.plusYears(Math.floorDiv(count, 52)).plusWeeks(Math.floorMod(count, 52)));
          case "%tm" -> YearMonth.from(EPOCH.plusMonths(count)).toString();
          case "%tq" -> (1960 + Math.floorDiv(count, 4)) + "Q" + (1 + Math.floorMod(count, 4));
          case "%th" -> (1960 + Math.floorDiv(count, 2)) + "H" + (1 + Math.floorMod(count, 2));
          default -> null;
        });
  }

  /** A float holds a time only to a minute or two, which could put midnight in the day before. */
  private static long seconds(double milliseconds, double error) {
    double midnight = Math.rint(milliseconds / (1000.0 * DAY)) * DAY;
    return (long)
        (Math.abs(milliseconds - 1000 * midnight) <= error
            ? midnight
            : Math.floor(milliseconds / 1000));
  }

  /** A whole number of days is a midnight that was counted without leap seconds. */
  private static long withoutLeapSeconds(long seconds) {
    long left = seconds;
    for (long start : AFTER_LEAP_SECONDS) {
      left -= left >= start ? 1 : 0;
    }
    return seconds % DAY == 0 ? seconds : left;
  }
}
