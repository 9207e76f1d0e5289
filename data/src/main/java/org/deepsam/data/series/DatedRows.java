package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.NumberStyle;

/** Takes a series from the rows below its heading, and accounts for each row that has a number. */
final class DatedRows {
  private static final Pattern SPAN_OF_YEARS = Pattern.compile("[12]\\d{3}[-/](1[3-9]|[2-9]\\d)");
  private static final Pattern YEAR_AND_MONTH = Pattern.compile("[12]\\d{3}[-/]\\d\\d?");

  private DatedRows() {}

  /**
   * Notes and means may stand above and below the dated rows. Among them, a number without a date
   * is an error unless it is labelled as a summary.
   */
  static Cells read(Table table, Row headings, List<Row> rows, int values, DateColumns dates) {
    List<String> texts = dates.texts(rows);
    Map<String, Boolean> isDate = new HashMap<>();
    List<Cells.Entry> entries = new ArrayList<>();
    List<Row> undated = new ArrayList<>();
    List<Row> comments = new ArrayList<>();
    int width = table.nameIn(headings) < 0 ? -1 : headings.cells().size();
    int lastRead = Math.max(values, Collections.max(dates.columns()));
    int stray = -1;
    int repeated = 0;
    int r = 0;
    for (long lastLine = Long.MAX_VALUE; r < rows.size(); r++) {
      Row row = rows.get(r);
      String date = texts.get(r);
      String value = row.cell(values);
      if (row.comment()) {
        if (Values.isValue(value) && Dates.looksLikeOne(date)) {
          comments.add(row);
        } else if (!entries.isEmpty()
            && DateColumns.isHeading(date)
            && !row.cells().equals(headings.cells())) {
          break;
        }
      } else if (isDate.computeIfAbsent(date, Dates::looksLikeOne)
          && (row.width() > 1 || !entries.isEmpty())
          && (entries.isEmpty()
              || !isFootnote(entries.get(entries.size() - 1), row, date, value))) {
        if (stray >= 0 && Values.isValue(value)) {
          throw notADate(table, rows.get(stray), texts.get(stray));
        }
        width = width < 0 ? row.cells().size() : width;
        table.requireUnsplit(row, width, lastRead);
        entries.add(new Cells.Entry(date, value, row));
        lastLine = row.line();
      } else if (Values.isValue(value)) {
        boolean doubtful =
            entries.isEmpty()
                ? StringUtils.containsAny(date, "0123456789") && !date.matches("(?s)\\p{L}{4}.*")
                : !UnusedRows.isSummary(date);
        stray = doubtful && stray < 0 ? r : stray;
        undated.add(row);
      } else if (entries.isEmpty()) {
        width = width < 0 ? width : Math.max(width, row.cells().size());
      } else if (row.cell(values).equalsIgnoreCase(table.request().column())
          || repeatsFirstLine(table, headings, row)) {
        // The header is repeated, as on each page, and its notes may follow.
        repeated = entries.size();
      } else if (repeated != entries.size()
          && headsAnotherTable(table, headings, row, values, dates.first(), lastLine)) {
        break;
      }
    }
    List<Row> further =
        rows.subList(r, rows.size()).stream()
            .filter(row -> Values.isValue(row.cell(values)))
            .toList();
    Set<Integer> taken = new HashSet<>(dates.columns());
    taken.add(values);
    RowFilter.requireOneSeries(
        table.file(),
        headings,
        entries.stream().map(Cells.Entry::row).toList(),
        taken,
        table.request());
    List<String> names = dates.names(headings);
    return new Cells(
        "dates down "
            + names.stream()
                .map(name -> (StringUtils.isNumeric(name) ? "column " : "the column ") + name)
                .collect(Collectors.joining(" and ")),
        names,
        entries,
        headings,
        taken,
        Stream.of(
                UnusedRows.warning(table.file(), undated, "for want of a date"),
                UnusedRows.warning(table.file(), comments, "since # marks a comment"),
                UnusedRows.warning(table.file(), further, "since they stand under another heading"))
            .flatMap(List::stream)
            .toList());
  }

  /** A mean over 1950-59, or a dated remark that stands apart from the data. */
  private static boolean isFootnote(Cells.Entry last, Row row, String date, String value) {
    return (date.length() == 7
            && SPAN_OF_YEARS.matcher(date).matches()
            && !YEAR_AND_MONTH.matcher(last.date()).matches())
        || (row.line() > last.row().line() + 1 && value.matches("\\p{L}+ \\p{L}.*"));
  }

  /** If a title stood above the first header, it might have named another series than this one. */
  private static boolean repeatsFirstLine(Table table, Row headings, Row row) {
    return row.cells().equals(headings.cells()) && table.rows().get(0).line() == headings.line();
  }

  /** A word among the values is a note, unless the rest of its row is like a header too. */
  private static boolean headsAnotherTable(
      Table table, Row headings, Row row, int values, int dates, long lastLine) {
    String corner = row.cell(dates);
    return !NumberStyle.isMissing(row.cell(values))
        && (corner.equalsIgnoreCase(headings.cell(dates))
            || DateColumns.isHeading(corner)
            || ((table.delimiter() != ' ' || row.width() == headings.width())
                && (!corner.isEmpty() || row.line() - 1 > lastLine)));
  }

  private static BadInputException notADate(Table table, Row row, String date) {
    return table.error(row, "the date \"" + date + "\" is not a date, such as 1951-01 or 1951Q1");
  }
}
