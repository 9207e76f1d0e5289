package org.deepsam.data.series;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;

/** The usual layout: a row for each date, and a column for each series or for the values of all. */
final class DatesDown {
  static final Row NO_HEADINGS = new Row(0, List.of(), false);

  private DatesDown() {}

  static boolean isNumbered(String column) {
    return column.matches("[1-9]\\d{0,2}");
  }

  /** Empty if no row names the series, or no column holds its dates. */
  static Optional<Cells> read(Table table) {
    InputFile file = table.file();
    Request request = table.request();
    List<Row> rows = table.rows();
    String name = request.column();
    if (name == null) {
      return Optional.empty();
    }
    boolean numbered = isNumbered(name);
    int firstData =
        (int)
            rows.stream()
                .takeWhile(
                    row ->
                        row.comment()
                            || row.cells().stream().noneMatch(Dates::looksLikeOne)
                            || row.cells().stream()
                                .skip(Dates.looksLikeOne(row.cell(0)) ? 1 : 0)
                                .noneMatch(Values::isValue))
                .limit(Rows.TOP)
                .count();
    // A title or a note may have the name too, so the lowest row above the data counts.
    int header =
        IntStream.range(0, Math.min(rows.size(), numbered ? firstData : Rows.TOP))
            .filter(
                r ->
                    rows.get(r).find(name) >= 0
                        && (!numbered || r + 1 == firstData)
                        && (rows.get(r).width() > 1 || r + 1 == firstData))
            .reduce((upper, lower) -> lower < firstData ? lower : upper)
            .orElse(-1);
    if (header < 0 && !numbered) {
      return Optional.empty();
    }
    int top = header >= 0 ? header : firstData - 1;
    List<Row> below = table.below(top);
    List<Row> first = below.stream().filter(row -> !row.comment()).limit(Rows.TOP).toList();
    Row headings = top < 0 ? NO_HEADINGS : overRowNames(rows.get(top), first, table.delimiter());
    int values = RowFilter.column(headings, name);
    // An index of series has their names in a column, and no numbers under them.
    if (below.stream().noneMatch(row -> Values.isValue(row.cell(values)))
        && first.stream().noneMatch(row -> row.cell(values).matches("[-\\d(].*"))) {
      return Optional.empty();
    }
    requireOneColumn(table, headings);
    for (String date : request.date()) {
      if (RowFilter.column(headings, date) < 0) {
        throw file.error(
            "has no column "
                + date
                + ", which "
                + request.key()
                + "date names. "
                + Text.suggest(date, headings.cells()));
      }
    }
    List<Row> kept = RowFilter.apply(file, headings, below, request);
    Optional<DateColumns> dates =
        OwnDates.find(
            table,
            header < 0 && headings.width() <= values ? NO_HEADINGS : headings,
            kept.stream().filter(row -> !row.comment()).toList(),
            values);
    // If every row is longer than the header, only a heading over the dates shows where it belongs.
    if (dates.isPresent()
        && header >= 0
        && file.sheet() == null
        && isOneShort(headings, first)
        && !DateColumns.isHeading(headings.cell(dates.get().first()))) {
      throw table.tooManyCells(first.get(0), headings.cells().size());
    }
    return dates.map(own -> DatedRows.read(table, headings, kept, values, own));
  }

  static void requireOneColumn(Table table, Row headings) {
    String name = table.request().column();
    List<String> numbers =
        IntStream.range(0, headings.width())
            .filter(c -> headings.cell(c).equalsIgnoreCase(name))
            .mapToObj(c -> Integer.toString(c + 1))
            .toList();
    if (numbers.size() > 1) {
      throw table
          .file()
          .error(
              "has "
                  + (numbers.size() == 2 ? "two" : "several")
                  + " columns named "
                  + name
                  + ": "
                  + RowFilter.some(numbers.stream())
                  + ". Give the number of the values' column as "
                  + table.request().key()
                  + "column.");
    }
  }

  private static boolean isOneShort(Row header, List<Row> rows) {
    return !rows.isEmpty()
        && rows.stream().allMatch(row -> row.cells().size() == header.cells().size() + 1)
        && rows.stream().anyMatch(row -> row.width() > header.cells().size());
  }

  /**
   * R writes no heading above its row names. Unquoted decimal commas also make rows longer than the
   * header.
   */
  private static Row overRowNames(Row header, List<Row> rows, char delimiter) {
    return isOneShort(header, rows) && hasRowNames(header, rows, delimiter)
        ? header.shifted()
        : header;
  }

  private static boolean hasRowNames(Row header, List<Row> rows, char delimiter) {
    Row first = rows.get(0);
    if (!Dates.looksLikeOne(first.cell(0))) {
      return first.cells().stream().anyMatch(Dates::looksLikeOne)
          && IntStream.range(0, header.width())
              .noneMatch(
                  c -> DateColumns.isHeading(header.cell(c)) && Dates.looksLikeOne(first.cell(c)));
    }
    if (delimiter == ' '
        && !NumberStyle.isNumber(first.cell(1))
        && !NumberStyle.isMissing(first.cell(1))) {
      // One heading stands over a date in two words.
      return true;
    }
    return !header.cell(0).matches("(?i)date|time|period|month|quarter|year")
        && (delimiter == ' ' || rows.stream().anyMatch(row -> row.cell(1).contains(".")))
        && rows.stream()
            .map(row -> row.cell(header.cells().size()))
            .allMatch(last -> NumberStyle.isNumber(last) || NumberStyle.isMissing(last));
  }
}
