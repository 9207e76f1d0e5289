package org.deepsam.data.series;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Completes years such as those of Jan-11 and 1/31/99, which is how spreadsheets save dates. */
final class TwoDigitYears {
  /** The year is last, except in 11-Jan and 11Q1. */
  private static final Pattern YEAR_LAST =
      Pattern.compile(
          "(\\d\\d?[-/.]\\d\\d?[-/.]|(?:\\d\\d?[- ]?)?(\\p{L}{3,9})[- ']|q[1-4][-"
              + " ']|[1-4]q)(\\d\\d)");

  private static final Pattern YEAR_FIRST = Pattern.compile("(\\d\\d?)(-(\\p{L}{3,9})|q[1-4])");

  private TwoDigitYears() {}

  static boolean matches(String bare) {
    return split(bare).isPresent();
  }

  /** What comes before the year, the year, and what comes after it. */
  private static Optional<List<String>> split(String bare) {
    Matcher last = YEAR_LAST.matcher(bare);
    if (last.matches() && (last.group(2) == null || Dates.month(last.group(2)) > 0)) {
      return Optional.of(List.of(last.group(1).replace('\'', ' '), last.group(3), ""));
    }
    Matcher first = YEAR_FIRST.matcher(bare);
    return first.matches() && (first.group(3) == null || Dates.month(first.group(3)) > 0)
        ? Optional.of(List.of("", first.group(1), first.group(2)))
        : Optional.empty();
  }

  /**
   * The years run on from the widest gap among them, and end as late as they can without passing
   * the latest.
   */
  static List<String> complete(List<String> bare, int latestYear) {
    List<Optional<List<String>>> parts = bare.stream().map(TwoDigitYears::split).toList();
    int[] years =
        parts.stream()
            .flatMap(Optional::stream)
            .mapToInt(part -> Integer.parseInt(part.get(1)))
            .distinct()
            .sorted()
            .toArray();
    int last =
        years[
            IntStream.range(0, years.length)
                .boxed()
                .max(
                    Comparator.comparingInt(
                        k -> Math.floorMod(years[(k + 1) % years.length] - years[k], 100)))
                .orElseThrow()];
    int end = latestYear - Math.floorMod(latestYear - last, 100);
    return IntStream.range(0, bare.size())
        .mapToObj(
            k ->
                parts
                    .get(k)
                    .map(
                        part ->
                            part.get(0)
                                + (end - Math.floorMod(last - Integer.parseInt(part.get(1)), 100))
                                + part.get(2))
                    .orElse(bare.get(k)))
        .toList();
  }
}
