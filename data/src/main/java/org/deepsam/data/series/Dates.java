package org.deepsam.data.series;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** Reads the ways in which people, agencies and statistical packages write a date. */
public final class Dates {
  /**
   * A stretch of time.
   *
   * @param month the first, counted from January of the year zero
   * @param length 1 for a day or a month, 3 for a quarter, 6 for a half, 12 for a bare year
   * @param day of the month, or 0 if the date has none
   */
  public record Span(int month, int length, int day) {}

  private static final List<String> MONTHS =
      List.of(
          "jan(uary|uar)?",
          "feb(ruary|ruar)?",
          "mar(ch)?|mär(z)?|mrz",
          "apr(il)?",
          "may|mai",
          "jun[ei]?",
          "jul[yi]?",
          "aug(ust)?",
          "sep(t|tember)?",
          "o[ck]t(ober)?",
          "nov(ember)?",
          "de[cz](ember)?");
  private static final List<Pattern> MONTH_NAMES = patterns(MONTHS.toArray(String[]::new));
  private static final String YEAR = "(?<year>[12]\\d{3})";
  private static final String NAME = "(?<name>\\p{L}{3,9})\\.?";
  static final Pattern TIME_OF_DAY =
      Pattern.compile(
          "[t ](?<hour>\\d{1,2}):(?<minute>\\d\\d)(:(?<second>\\d\\d)(\\.\\d+)?)?"
              + " ?(?<zone>[-+a-z].*)?$");

  /** The World Bank's "1960 [YR1960]", R's "X1960", and marks of provisional dates. */
  private static final Pattern DECORATION =
      Pattern.compile("^(x|yr?)(?=[12]\\d{3})| ?(\\[.*]|\\([a-z]\\)|\\*+| [pr])$");

  private static final Pattern BARE_YEAR =
      Pattern.compile(YEAR + "([- ]?(a|a0?1|m13|q05|s03|annual))?");
  private static final Pattern DECIMAL = Pattern.compile(YEAR + "[.,](?<fraction>\\d+)");

  /** As NumPy and MATLAB save a decimal year. */
  private static final Pattern SCIENTIFIC_YEAR = Pattern.compile("[12]\\.\\d{6,20}e\\+03");

  private static final Pattern EITHER_ORDER =
      Pattern.compile("(?<a>\\d\\d?)[-/.] ?(?<b>\\d\\d?)[-/.] ?" + YEAR);
  private static final Pattern WEEK = Pattern.compile(YEAR + "[- ]?w(?<number>\\d\\d?)");
  private static final Pattern HALF = Pattern.compile(YEAR + "[- ]?[sh]0?(?<number>[12])");
  private static final Pattern ROMAN = Pattern.compile(YEAR + "[-:. ](?<number>i{1,3}|iv)");
  private static final List<Pattern> QUARTERS =
      patterns(
          YEAR + "[-:./_ ]{0,3}(q|qtr|quarter|t) ?0?(?<number>[1-4])",
          "q(?<number>[1-4])[-/ ]?" + YEAR,
          "(?<number>[1-4])q[- ]?" + YEAR);
  private static final List<Pattern> DAYS =
      patterns(
          YEAR + "[-/.m](?<number>\\d\\d?)[-/.d](?<day>[0-2]?\\d|3[01])",
          YEAR + "(?<number>\\d\\d)(?<day>[0-2]\\d|3[01])");
  private static final List<Pattern> NUMBERED =
      patterns(
          YEAR + "([-/:_]|[-:._ ]?m)(?<number>\\d\\d?)",
          YEAR + "(?<number>\\d\\d)",
          "(?<number>\\d\\d?)[-/]" + YEAR,
          "(?<number>0\\d|1[012])\\." + YEAR);
  private static final List<Pattern> NAMED_DAYS =
      patterns(
          "(?<day>\\d\\d?)[-./ ]*" + NAME + "[-/, ]*" + YEAR,
          NAME + "[- ]*(?<day>\\d\\d?),? " + YEAR,
          YEAR + "[- ]?" + NAME + "[- ](?<day>\\d\\d?)");
  private static final List<Pattern> NAMED =
      patterns(NAME + "[-, ]*" + YEAR, YEAR + "[-: ]?" + NAME);

  /** Two decimals place a month to within 0.06 of one. */
  private static final double DECIMAL_SLACK = 0.07;

  private static final int LONGEST = 45;

  private Dates() {}

  private static List<Pattern> patterns(String... expressions) {
    return Arrays.stream(expressions).map(Pattern::compile).toList();
  }

  /** From 1 to 12, or 0 if the word, which is in lower case, names no month. */
  static int month(String word) {
    return IntStream.range(0, 12)
        .filter(m -> MONTH_NAMES.get(m).matcher(word).matches())
        .map(m -> m + 1)
        .findFirst()
        .orElse(0);
  }

  /** In lower case, without a time of day or decoration. */
  static String bare(String written) {
    String text = written.strip().toLowerCase(Locale.ROOT);
    if (text.endsWith("e+03") && SCIENTIFIC_YEAR.matcher(text).matches()) {
      return new BigDecimal(text).toPlainString();
    }
    return text.length() > LONGEST
        ? ""
        : DECORATION
            .matcher(text.indexOf(':') < 0 ? text : TIME_OF_DAY.matcher(text).replaceFirst(""))
            .replaceAll("");
  }

  /** The message of the exception completes a sentence about the date. */
  public static Span parse(String written, boolean dayFirst) {
    return read(bare(written), dayFirst)
        .orElseThrow(
            () -> new IllegalArgumentException("is not a date, such as 1951-01 or 1951Q1"));
  }

  /** Empty unless the cell is a real date. */
  static Optional<Span> tryParse(String cell) {
    try {
      return read(bare(cell), false);
    } catch (IllegalArgumentException wrong) {
      return Optional.empty();
    }
  }

  /** Whether two spellings begin in the same month, or neither is a date. */
  static boolean beginTogether(String one, String other) {
    Optional<Integer> month = tryParse(one).map(Span::month);
    return month.isPresent()
        ? month.equals(tryParse(other).map(Span::month))
        : !looksLikeOne(one) && !looksLikeOne(other);
  }

  /** Whether a cell has the form of a date, even if it names no real one. */
  static boolean looksLikeOne(String cell) {
    if (isSmallNumber(cell)) {
      return false;
    }
    String text = bare(cell);
    try {
      return StringUtils.containsAny(text, "0123456789")
          && (TwoDigitYears.matches(text) || read(text, false).isPresent());
    } catch (IllegalArgumentException wrong) {
      return !StringUtils.isNumeric(text);
    }
  }

  /** Most cells are like 5.25, and need not be tried against every form. 01.1951 is a date. */
  private static boolean isSmallNumber(String cell) {
    int point = cell.indexOf('.');
    return cell.length() < 4
        || (point >= 0
            && point < 4
            && (point != 2 || cell.length() != 7)
            && point == cell.lastIndexOf('.')
            && StringUtils.containsOnly(cell, "0123456789."));
  }

  private static Optional<Span> read(String text, boolean dayFirst) {
    return match(DAYS, text)
        .map(found -> span(found, number(found, "number"), 1, number(found, "day")))
        .or(() -> match(List.of(BARE_YEAR), text).map(found -> span(found, 1, 12, 0)))
        .or(
            () ->
                match(QUARTERS, text)
                    .map(found -> span(found, 3 * number(found, "number") - 2, 3, 0)))
        .or(() -> match(NUMBERED, text).map(found -> span(found, number(found, "number"), 1, 0)))
        .or(
            () ->
                match(List.of(EITHER_ORDER), text)
                    .map(
                        found ->
                            span(
                                found,
                                number(found, dayFirst ? "b" : "a"),
                                1,
                                number(found, dayFirst ? "a" : "b"))))
        .or(() -> match(List.of(DECIMAL), text).map(Dates::decimalYear))
        .or(
            () ->
                match(List.of(ROMAN), text)
                    .map(
                        found ->
                            span(
                                found,
                                found.group("number").equals("iv")
                                    ? 10
                                    : 3 * found.group("number").length() - 2,
                                3,
                                0)))
        .or(
            () ->
                named(NAMED_DAYS, text)
                    .map(found -> span(found, month(found.group("name")), 1, number(found, "day"))))
        .or(() -> named(NAMED, text).map(found -> span(found, month(found.group("name")), 1, 0)))
        .or(
            () ->
                match(List.of(HALF), text)
                    .map(found -> span(found, 6 * number(found, "number") - 5, 6, 0)))
        .or(() -> match(List.of(WEEK), text).map(Dates::week));
  }

  private static Optional<Matcher> named(List<Pattern> patterns, String text) {
    return match(patterns, text).filter(found -> month(found.group("name")) > 0);
  }

  /** An ISO week counts in the month of its Thursday. */
  private static Span week(Matcher found) {
    return of(
        LocalDate.of(number(found, "year"), 1, 4)
            .with(DayOfWeek.THURSDAY)
            .plusWeeks(number(found, "number") - 1L));
  }

  static Span of(LocalDate day) {
    return new Span(12 * day.getYear() + day.getMonthValue() - 1, 1, day.getDayOfMonth());
  }

  private static Span decimalYear(Matcher found) {
    double months = 12 * Double.parseDouble("0." + found.group("fraction"));
    if (Math.abs(months - Math.rint(months)) > DECIMAL_SLACK) {
      throw new IllegalArgumentException(
          "is read as a decimal year, in which February is .08 and April .25, but it starts no"
              + " month. If it means year.month or year.quarter, write 1951-01 or 1951Q1");
    }
    return new Span(12 * number(found, "year") + (int) Math.rint(months), 1, 0);
  }

  private static Span span(Matcher found, int month, int length, int day) {
    if (month < 1 || month > 12) {
      throw new IllegalArgumentException("has no month " + month);
    }
    if (day > 31) {
      throw new IllegalArgumentException("has no day " + day);
    }
    return new Span(12 * number(found, "year") + month - 1, length, day);
  }

  private static int number(Matcher found, String group) {
    return Integer.parseInt(found.group(group));
  }

  private static Optional<Matcher> match(List<Pattern> patterns, String text) {
    for (Pattern pattern : patterns) {
      Matcher matcher = pattern.matcher(text);
      if (matcher.matches()) {
        return Optional.of(matcher);
      }
    }
    return Optional.empty();
  }
}
