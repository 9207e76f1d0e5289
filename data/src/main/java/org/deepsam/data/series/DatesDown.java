package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.Text;
import org.deepsam.data.table.Delimited;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;

/** The usual layout: a row for each date, and a column for each series or for the values of all. */
final class DatesDown {
  private static final Row NO_HEADINGS = new Row(0, List.of(), false);

  private final InputFile file;
  private final Request request;

  DatesDown(InputFile file, Request request) {
    this.file = file;
    this.request = request;
  }

  /** Empty if no row names the series, or no column holds dates. */
  Optional<Cells> read(List<Row> rows, char delimiter) {
    String name = request.column();
    if (name == null) {
      return Optional.empty();
    }
    boolean numbered = name.matches("[1-9]\\d{0,2}");
    int firstData =
        (int)
            rows.stream()
                .takeWhile(
                    row ->
                        row.comment()
                            || row.cells().stream().noneMatch(Dates::looksLikeOne)
                            || row.cells().stream().skip(1).noneMatch(NumberStyle::isNumber))
                .limit(Rows.TOP)
                .count();
    // A title or a note may have the name too, so the lowest row above the data counts.
    int header =
        IntStream.range(0, Math.min(rows.size(), numbered ? firstData : Rows.TOP))
            .filter(
                r -> rows.get(r).find(name) >= 0 && (rows.get(r).width() > 1 || r + 1 == firstData))
            .reduce((upper, lower) -> lower < firstData ? lower : upper)
            .orElse(-1);
    if (header < 0 && !numbered) {
      return Optional.empty();
    }
    int top = header >= 0 ? header : firstData - 1;
    List<Row> below =
        rows.subList(top + 1, rows.size()).stream().filter(row -> !row.comment()).toList();
    Row headings = top < 0 ? NO_HEADINGS : overRowNames(rows.get(top), below, delimiter);
    int values = RowFilter.column(headings, name);
    if (headings.cells().stream().filter(name::equalsIgnoreCase).count() > 1) {
      throw file.error(
          "has two columns named "
              + name
              + ". Give the number of one as "
              + request.key()
              + "column.");
    }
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
    return DateColumns.find(
            header < 0 && headings.width() <= values ? NO_HEADINGS : headings,
            kept.subList(0, Math.min(kept.size(), Rows.TOP)),
            values,
            request)
        .map(dates -> cells(headings, kept, values, dates, header < 0));
  }

  /**
   * R writes no heading above its row names. Unquoted decimal commas also make rows longer than the
   * header.
   */
  private static Row overRowNames(Row header, List<Row> below, char delimiter) {
    List<Row> first = below.subList(0, Math.min(below.size(), Rows.TOP));
    boolean longer =
        !first.isEmpty()
            && first.stream().allMatch(row -> row.cells().size() == header.cells().size() + 1)
            && first.stream().anyMatch(row -> row.width() > header.cells().size());
    return longer && hasRowNames(header, first, delimiter)
        ? new Row(
            header.line(), Stream.concat(Stream.of(""), header.cells().stream()).toList(), false)
        : header;
  }

  private static boolean hasRowNames(Row header, List<Row> rows, char delimiter) {
    Row first = rows.get(0);
    if (!Dates.looksLikeOne(first.cell(0))) {
      return first.cells().stream().anyMatch(Dates::looksLikeOne);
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

  /**
   * Notes may stand above, between and below the dated rows, but a number without a date is an
   * error.
   */
  private Cells cells(
      Row headings, List<Row> rows, int values, DateColumns dates, boolean byNumber) {
    List<String> texts = dates.texts(rows);
    Map<String, Boolean> isDate = new HashMap<>();
    List<Cells.Entry> entries = new ArrayList<>();
    int width = byNumber ? -1 : headings.cells().size();
    for (int r = 0; r < rows.size(); r++) {
      Row row = rows.get(r);
      String date = texts.get(r);
      boolean valued = NumberStyle.isNumber(row.cell(values));
      if (isDate.computeIfAbsent(date, Dates::looksLikeOne)
          && (row.width() > 1 || !entries.isEmpty())) {
        width = width < 0 ? row.cells().size() : width;
        if (row.width() > width) {
          throw SeriesFile.error(
              file,
              row,
              "there are "
                  + row.width()
                  + " cells under "
                  + width
                  + " headings. "
                  + Delimited.ADVICE_ON_COMMAS);
        }
        entries.add(new Cells.Entry(date, row.cell(values), row));
      } else if (valued
          && (StringUtils.containsAny(date, "0123456789")
              ? !entries.isEmpty() || !date.matches("(?s)\\p{L}{4}.*")
              : !entries.isEmpty()
                  && !date.matches("(?i)(total|average|mean|sum|count|annual)\\b.*"))) {
        throw SeriesFile.error(
            file, row, "the date \"" + date + "\" is not a date, such as 1951-01 or 1951Q1");
      } else if (entries.isEmpty()) {
        width = byNumber ? width : Math.max(width, row.cells().size());
      }
    }
    RowFilter.requireOneSeries(
        file, headings, entries.stream().map(Cells.Entry::row).toList(), request);
    return new Cells(
        "dates down "
            + dates.columns().stream()
                .map(
                    c ->
                        headings.cell(c).isEmpty()
                            ? "column " + (c + 1)
                            : "the column " + headings.cell(c))
                .collect(Collectors.joining(" and ")),
        dates.columns().stream()
            .map(c -> headings.cell(c).isEmpty() ? Integer.toString(c + 1) : headings.cell(c))
            .toList(),
        entries,
        headings,
        Stream.concat(dates.columns().stream(), Stream.of(values)).collect(Collectors.toSet()),
        List.of());
  }
}
