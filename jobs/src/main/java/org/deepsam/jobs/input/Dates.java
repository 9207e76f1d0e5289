package org.deepsam.jobs.input;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the ways in which people and statistical packages write a month or a quarter. */
public final class Dates {
  /**
   * A stretch of months.
   *
   * @param month the first, counted from January of the year zero
   * @param length 1 for a day or a month, 3 for a quarter, 12 for a bare year
   */
  public record Span(int month, int length) {}

  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final String YEAR = "(?<year>[12]\\d{3})";
  private static final String NAME = "(?<name>" + String.join("|", MONTHS) + ")[a-z]*\\.?";
  private static final Pattern TIME_OF_DAY = Pattern.compile("[t ]\\d{1,2}:\\d\\d.*$");
  private static final Pattern DECIMAL = Pattern.compile(YEAR + "[.,](?<fraction>\\d+)");
  private static final Pattern EITHER_ORDER =
      Pattern.compile("(?<a>\\d\\d?)[-/.](?<b>\\d\\d?)[-/.]" + YEAR);
  private static final List<Pattern> QUARTERS =
      patterns(YEAR + "[-: ]?q0?(?<number>[1-4])", "q(?<number>[1-4])[-/ ]?" + YEAR);
  private static final List<Pattern> NUMBERED =
      patterns(
          YEAR + "[-/.](?<number>\\d\\d?)[-/.]([0-2]?\\d|3[01])",
          YEAR + "([-/]|[-: ]?m)(?<number>\\d\\d?)",
          YEAR + ":?(?<number>\\d\\d)([0-2]\\d|3[01])?",
          "(?<number>\\d\\d?)[-/]" + YEAR);
  private static final List<Pattern> NAMED =
      patterns(
          "(\\d\\d?[-. ]*)?" + NAME + "[- ]*(\\d\\d?,? )?" + YEAR,
          YEAR + "[- ]?" + NAME + "([- ]\\d\\d?)?");

  /** Two decimals place a month to within 0.06 of one. */
  private static final double DECIMAL_SLACK = 0.07;

  private Dates() {}

  private static List<Pattern> patterns(String... expressions) {
    return Arrays.stream(expressions).map(Pattern::compile).toList();
  }

  /** The message of the exception completes a sentence about the date. */
  public static Span parse(String written, boolean dayFirst) {
    String text = TIME_OF_DAY.matcher(written.strip().toLowerCase(Locale.ROOT)).replaceAll("");
    if (text.matches(YEAR)) {
      return new Span(12 * Integer.parseInt(text), 12);
    }
    return match(QUARTERS, text)
        .map(found -> span(found, 3 * number(found, "number") - 2, 3))
        .or(() -> match(NUMBERED, text).map(found -> span(found, number(found, "number"), 1)))
        .or(
            () ->
                match(NAMED, text)
                    .map(found -> span(found, MONTHS.indexOf(found.group("name")) + 1, 1)))
        .or(
            () ->
                match(List.of(EITHER_ORDER), text)
                    .map(found -> span(found, number(found, dayFirst ? "b" : "a"), 1)))
        .or(() -> match(List.of(DECIMAL), text).map(Dates::decimalYear))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "is not a date with a four-digit year, such as 1951-01 or 1951Q1"));
  }

  private static Span decimalYear(Matcher found) {
    double months = 12 * Double.parseDouble("0." + found.group("fraction"));
    if (Math.abs(months - Math.rint(months)) > DECIMAL_SLACK) {
      throw new IllegalArgumentException(
          "is read as a decimal year, in which February is .08 and April .25, but it starts no"
              + " month. If it means year.month or year.quarter, write 1951-01 or 1951Q1");
    }
    return new Span(12 * number(found, "year") + (int) Math.rint(months), 1);
  }

  private static Span span(Matcher found, int month, int length) {
    if (month < 1 || month > 12) {
      throw new IllegalArgumentException("has no month " + month);
    }
    return new Span(12 * number(found, "year") + month - 1, length);
  }

  private static int number(Matcher found, String group) {
    return Integer.parseInt(found.group(group));
  }

  private static Optional<Matcher> match(List<Pattern> patterns, String text) {
    return patterns.stream()
        .map(pattern -> pattern.matcher(text))
        .filter(Matcher::matches)
        .findFirst();
  }
}
