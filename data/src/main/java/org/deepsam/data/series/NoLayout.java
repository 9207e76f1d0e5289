package org.deepsam.data.series;

import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.Text;
import org.deepsam.data.table.Delimited;
import org.deepsam.data.table.NumberStyle;

/** Says why no layout fits a text, and names the key that would help. */
final class NoLayout {
  private NoLayout() {}

  static String whatWasSeen(String text, Request request) {
    String column = request.column();
    List<Row> rows = List.of();
    boolean emptyColumn = false;
    for (char delimiter : Delimited.DELIMITERS.toCharArray()) {
      try {
        List<Row> top = Rows.split(text, delimiter, Rows.TOP);
        if (rows.isEmpty()
            && 2 * top.stream().filter(row -> row.width() > 1).count() > top.size()) {
          rows = top;
        }
        emptyColumn |= column != null && delimiter != ' ' && hasNothingUnder(column, top);
      } catch (UncheckedIOException e) {
        rows =
            rows.isEmpty() && delimiter == ','
                ? List.of(new Row(0, List.of("(a quotation that is not closed)"), false))
                : rows;
      }
    }
    List<String> headings =
        rows.stream()
            .takeWhile(row -> row.cells().stream().noneMatch(NumberStyle::isNumber))
            .filter(row -> row.width() > 1)
            .flatMap(row -> row.cells().stream())
            .filter(cell -> !cell.isEmpty())
            .toList();
    if (rows.isEmpty() && emptyColumn) {
      return "has no values under the heading " + column;
    }
    if (rows.isEmpty() || rows.get(0).line() == 0) {
      return text.isBlank()
          ? "is empty"
          : rows.isEmpty()
              ? "is not a table: its lines have one cell each. It begins \""
                  + StringUtils.abbreviate(text.strip().lines().findFirst().orElse(""), 60)
                  + "\"."
              : "has a quotation that is not closed";
    }
    if (rows.size() == 1) {
      return "has no rows below its header";
    }
    if (column != null
        && (column.matches("\\d+") || headings.stream().anyMatch(column::equalsIgnoreCase))) {
      return "has no column of dates beside "
          + column
          + ". One of its rows is \""
          + RowFilter.some(rows.get(rows.size() / 2).cells().stream())
          + "\". Name the column with "
          + request.key()
          + "date, or list the year's and the month's there. Dates are written as 1951-01, 1951Q1"
          + " or 1951-01-31, and not as a spreadsheet's count of days. If each row is simply the"
          + " next period, set "
          + request.key()
          + "frequency and "
          + request.key()
          + "first-date.";
    }
    if (headings.isEmpty()) {
      return "has no header, so set " + request.key() + "column to a number, counted from 1";
    }
    Optional<String> holder =
        rows.stream()
            .filter(row -> column != null && row.find(column) >= 0)
            .findFirst()
            .map(
                row ->
                    " It is a value in a long table: set column to the heading of the numbers, and"
                        + " choose the rows with "
                        + request.key()
                        + "where.COLUMN.");
    return (column == null
            ? "needs " + request.key() + "column."
            : "has no column "
                + column
                + ", which "
                + request.key()
                + "column names."
                + holder.orElse(
                    Text.nearest(column, headings)
                        .map(best -> " Did you mean " + best + "?")
                        .orElse("")))
        + " Its headings are "
        + RowFilter.some(headings.stream())
        + ".";
  }

  private static boolean hasNothingUnder(String heading, List<Row> rows) {
    int column = rows.isEmpty() ? -1 : rows.get(0).find(heading);
    return column > 0 && rows.stream().skip(1).allMatch(row -> row.cell(column).isEmpty());
  }
}
