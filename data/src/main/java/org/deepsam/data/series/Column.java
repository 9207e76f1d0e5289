package org.deepsam.data.series;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.NumberUtils;
import org.deepsam.data.table.NumberStyle;

/** The filled cells of a column in a sample of rows, by which its role is judged. */
record Column(List<String> cells) {
  /** Enough to get past any notes below the headings. */
  private static final int GLANCE = 40;

  /** Between decimal years, or numbers such as 1951.1 and 1951.01. */
  private static final double[] STEPS = {0, 0.01, 1 / 12.0, 0.1, 0.25, 0.5, 1};

  static Column of(List<Row> rows, int column) {
    return new Column(
        rows.stream().map(row -> row.cell(column)).filter(cell -> !cell.isEmpty()).toList());
  }

  /** Numbers count only if they step as a calendar does, since a GDP of 1951.5 is no date. */
  boolean holdsDates() {
    if (cells.stream().limit(GLANCE).noneMatch(Dates::looksLikeOne)) {
      return false;
    }
    List<String> dates = cells.stream().filter(Dates::looksLikeOne).toList();
    return dates.stream().distinct().count() > 1
        && (dates.stream().filter(NumberStyle::isNumber).count() * 2 < dates.size()
            ? cells.stream().filter(NumberStyle::isNumber).count() < dates.size()
            : 10L * dates.size() >= 9 * cells.stream().filter(NumberStyle::isNumber).count()
                && stepsLikeDates(dates));
  }

  private static boolean stepsLikeDates(List<String> dates) {
    double[] numbers = numbers(dates);
    return numbers.length > 1
        && (Arrays.stream(numbers).allMatch(number -> number > 100_000)
            || mostSteps(
                numbers,
                step -> Arrays.stream(STEPS).anyMatch(usual -> Math.abs(step - usual) < 0.008)));
  }

  /** Numbers between 1000 and 3000 that are a series, though each could be a year. */
  boolean onlyResemblesYears() {
    double[] numbers = numbers(cells);
    return numbers.length > 2
        && Arrays.stream(numbers).anyMatch(number -> number >= 1000 && number < 3000)
        && !holdsDates();
  }

  boolean holdsValues() {
    return cells.stream().anyMatch(Values::isValue);
  }

  /** 1, 2, 3 and so on, from any small start. */
  boolean countsRows() {
    double[] numbers = numbers(cells);
    return numbers.length > 1
        && numbers[0] < 1000
        && IntStream.range(1, numbers.length).allMatch(k -> numbers[k] == numbers[k - 1] + 1);
  }

  /** Days since 1900 or 1960, as a spreadsheet or Stata keeps dates. */
  boolean countsDays() {
    double[] numbers = numbers(cells);
    return numbers.length > 2
        && Arrays.stream(numbers).allMatch(number -> number == Math.rint(number))
        && Arrays.stream(numbers).anyMatch(number -> number > 3000)
        && mostSteps(
            numbers,
            step ->
                step == 1
                    || step == 7
                    || (step >= 28 && step <= 31)
                    || (step >= 89 && step <= 92)
                    || step == 365);
  }

  private static boolean mostSteps(double[] numbers, DoublePredicate usual) {
    return IntStream.range(1, numbers.length)
            .filter(k -> usual.test(Math.abs(numbers[k] - numbers[k - 1])))
            .count()
        >= 0.6 * (numbers.length - 1);
  }

  private static double[] numbers(List<String> cells) {
    return cells.stream()
        .filter(NumberStyle::isNumber)
        .mapToDouble(cell -> NumberUtils.toDouble(cell.replace(',', '.'), Double.NaN))
        .filter(Double::isFinite)
        .toArray();
  }
}
