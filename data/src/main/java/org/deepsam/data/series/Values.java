package org.deepsam.data.series;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;

/**
 * Reads a series' values: without their flags, in one unit, and with no code for a gap taken as
 * data.
 */
final class Values {
  /**
   * Marks of provisional, estimated or revised values, and of breaks. Units such as k, m and bn are
   * not among them.
   */
  private static final Pattern FLAG =
      Pattern.compile(
          "(?<=[\\d%:.])( ?[(\\[]\\p{L}{1,3}[)\\]]| (?!bn|bp$)[bcdefinprsuz]{1,3}| [A-FPR]| ?[prE]|"
              + " ?[*†]+)$");

  private static final Pattern SUPPRESSED =
      Pattern.compile("(?i)x|f|\\.[a-z]|\\(\\p{L}{1,2}\\)|\\[[cxz]]");
  private static final Pattern CODE =
      Pattern.compile("-9+(\\.9*)?|9{2,}(\\.9*)?|-?(8{3,}|7{3,})(\\.[78]*)?");
  private static final int ROWS_TO_LEARN_FROM = 2000;
  private static final int COLUMNS_TO_LEARN_FROM = 40;

  private Values() {}

  /** NaN where a value is missing. */
  static double[] read(InputFile file, Request request, Cells cells, char delimiter, String text) {
    List<String> marks = Objects.requireNonNullElse(request.missing(), List.of());
    List<String> bare = cells.entries().stream().map(entry -> bare(entry.value(), marks)).toList();
    NumberStyle style = style(cells, bare, delimiter, text);
    if (request.decimal() != null) {
      style.state(request.decimal());
    }
    Set<Double> codes =
        marks.stream()
            .filter(mark -> mark.matches("-?\\d+(\\.\\d+)?"))
            .map(Double::valueOf)
            .collect(Collectors.toSet());
    double[] values =
        Vectors.tabulate(
            bare.size(),
            k -> {
              try {
                double value = style.parse(bare.get(k));
                return codes.contains(value) ? Double.NaN : value;
              } catch (NumberFormatException e) {
                throw unreadable(
                    file, request, cells.entries().get(k), String.valueOf(e.getMessage()));
              }
            });
    requireOneUnit(file, request, cells, bare, values);
    if (request.missing() == null || !marks.isEmpty()) {
      requireNoCodes(file, request, cells, values);
    }
    return values;
  }

  /** A number, with or without a flag. */
  static boolean isValue(String cell) {
    return !cell.isEmpty() && NumberStyle.isNumber(bare(cell, List.of()));
  }

  /** Neither a number nor a gap. */
  static boolean isWord(String cell) {
    String bare = bare(cell, List.of());
    return !NumberStyle.isMissing(bare) && !NumberStyle.isNumber(bare);
  }

  private static String bare(String cell, List<String> marks) {
    String unflagged =
        cell.isEmpty()
                || Character.isDigit(cell.charAt(cell.length() - 1))
                || cell.length() > 50
                || NumberStyle.isMissing(cell)
            ? cell
            : FLAG.matcher(cell).replaceFirst("");
    return marks.stream().anyMatch(cell::equalsIgnoreCase) || SUPPRESSED.matcher(cell).matches()
        ? ""
        : unflagged;
  }

  private static BadInputException unreadable(
      InputFile file, Request request, Cells.Entry entry, String problem) {
    if (entry.value().equals(SpacedColumns.UNPLACED)) {
      return SeriesFile.error(
          file,
          entry.row(),
          "a cell is blank, and the columns are not aligned well enough to say which. Write NA in"
              + " it.");
    }
    return SeriesFile.error(
        file,
        entry.row(),
        "the value \""
            + entry.value()
            + "\" "
            + (problem.startsWith("is ambiguous")
                ? "is ambiguous: its separator could mark decimals or thousands. Set "
                    + request.key()
                    + "decimal to point or comma."
                : problem.equals("is not a number")
                    ? "is not a number. If it marks a gap, list it under "
                        + request.key()
                        + "missing."
                    : problem));
  }

  private static NumberStyle style(Cells cells, List<String> bare, char delimiter, String text) {
    NumberStyle style = new NumberStyle(delimiter);
    bare.forEach(style::learn);
    style.learnQuoted(
        bare.stream()
            .filter(cell -> cell.contains("."))
            .findFirst()
            .filter(cell -> text.contains('"' + cell + '"'))
            .isPresent());
    List<Row> rows =
        cells.entries().stream()
            .limit(ROWS_TO_LEARN_FROM)
            .map(Cells.Entry::row)
            .distinct()
            .toList();
    for (int c = 0; c < Math.min(COLUMNS_TO_LEARN_FROM, cells.headings().width()); c++) {
      NumberStyle other = new NumberStyle(delimiter);
      for (Row row : cells.taken().contains(c) ? List.<Row>of() : rows) {
        other.learn(row.cell(c));
      }
      style.learnFrom(cells.headings().cell(c), other);
    }
    return style;
  }

  private static void requireOneUnit(
      InputFile file, Request request, Cells cells, List<String> bare, double[] values) {
    OptionalInt percent =
        IntStream.range(0, values.length).filter(k -> bare.get(k).endsWith("%")).findFirst();
    if (percent.isPresent() && request.scale() != 1) {
      throw unreadable(
          file,
          request,
          cells.entries().get(percent.getAsInt()),
          "has a percent sign, which is ambiguous together with a scale, since the sign already"
              + " divides by 100. Remove "
              + request.key()
              + "scale.");
    }
    OptionalInt plain =
        IntStream.range(0, values.length)
            .filter(k -> !bare.get(k).endsWith("%") && Math.abs(values[k]) > 0)
            .findFirst();
    if (percent.isPresent() && plain.isPresent()) {
      throw unreadable(
          file,
          request,
          cells.entries().get(plain.getAsInt()),
          "has no percent sign, which is ambiguous, since other values of its series have one");
    }
  }

  /** A run of nines that lies far outside the other values. */
  private static void requireNoCodes(
      InputFile file, Request request, Cells cells, double[] values) {
    Map<Double, Boolean> known = new HashMap<>();
    DoublePredicate isCode =
        value ->
            Math.abs(value) >= 9
                && known.computeIfAbsent(value, key -> CODE.matcher(Text.exact(key)).matches());
    DoubleSummaryStatistics rest =
        Arrays.stream(values).filter(Double::isFinite).filter(isCode.negate()).summaryStatistics();
    double width = rest.getMax() - rest.getMin();
    for (int k = 0; k < values.length && rest.getCount() > 2; k++) {
      if (isCode.test(values[k])
          && (values[k] > rest.getMax() + 2 * width
              || values[k]
                  < rest.getMin() - (values[k] < 0 && rest.getMin() > 0 ? 0 : 2 * width))) {
        throw unreadable(
            file,
            request,
            cells.entries().get(k),
            "looks like a code for a missing value. If it is one, set "
                + request.key()
                + "missing = ["
                + Text.exact(values[k])
                + "]. If it is data, set missing = [].");
      }
    }
  }
}
