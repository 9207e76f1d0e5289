package org.deepsam.data.series;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.data.table.NoSuchTableException;
import org.jspecify.annotations.Nullable;

/** A table without dates, in which each row is the period after the one above. */
final class Undated {
  static final String LAYOUT = "rows without dates";

  private Undated() {}

  /** Whether the first rows could have the series, so that the rest are worth splitting. */
  static boolean couldName(List<Row> top, @Nullable String column) {
    return column != null
        && top.stream()
            .anyMatch(
                row ->
                    DatesDown.isNumbered(column)
                        ? Values.isValue(row.cell(Integer.parseInt(column) - 1))
                        : row.find(column) >= 0);
  }

  static Optional<Cells> read(Table table) {
    Request request = table.request();
    String name = request.column();
    if (name == null || Dates.looksLikeOne(name) || !request.date().isEmpty()) {
      return Optional.empty();
    }
    List<Row> all = table.rows();
    boolean numbered = DatesDown.isNumbered(name);
    int header =
        numbered
            ? (int) all.stream().takeWhile(row -> row.comment() || isText(row)).count() - 1
            : IntStream.range(0, Math.min(all.size(), Rows.TOP))
                .filter(r -> table.nameIn(all.get(r)) >= 0)
                .reduce(
                    (upper, lower) ->
                        all.subList(upper, lower).stream().allMatch(Undated::isText)
                            ? lower
                            : upper)
                .orElse(all.size() - 1);
    List<Row> below = table.below(header).stream().filter(row -> !row.comment()).toList();
    if (below.size() < 3) {
      return Optional.empty();
    }
    Row headings = header < 0 ? DatesDown.NO_HEADINGS : all.get(header);
    if (!numbered
        && below.stream().allMatch(row -> row.width() == all.get(header).width() + 1)
        && Column.of(below, 0).countsRows()) {
      headings = headings.shifted();
    }
    int values = RowFilter.column(headings, name);
    List<Row> sample = below.subList(0, Math.min(below.size(), Rows.TOP));
    if (!Column.of(below, values).holdsValues()
        || (!numbered
            && headings.width() == 1
            && table.delimiter() == ','
            && sample.stream().anyMatch(row -> row.width() > 1))
        || (request.firstDate() == null && mayHaveDates(headings, sample, values))) {
      return Optional.empty();
    }
    if (request.months() == 0) {
      throw new NoSuchTableException(
          table.file(),
          "has no dates beside "
              + name
              + ". If each row is one period, set "
              + request.key()
              + "frequency, and give the first row's date as "
              + request.key()
              + "first-date if dates matter.");
    }
    DatesDown.requireOneColumn(table, headings);
    return Optional.of(cells(table, headings, below, values));
  }

  /** A heading, a unit or a note, and not a row of gaps. */
  private static boolean isText(Row row) {
    return row.cells().stream().noneMatch(Values::isValue)
        && row.cells().stream().anyMatch(Values::isWord);
  }

  /**
   * Dates that could not be read must not pass for none: the rows might be days, or run backwards.
   */
  private static boolean mayHaveDates(Row headings, List<Row> sample, int values) {
    return IntStream.range(0, sample.stream().mapToInt(Row::width).max().orElse(0))
        .filter(c -> c != values)
        .anyMatch(
            c -> {
              Column column = Column.of(sample, c);
              return !column.countsRows()
                  && (DateColumns.isHeading(headings.cell(c))
                      || column.countsDays()
                      || column.holdsDates()
                      || 2
                              * column.cells().stream()
                                  .filter(
                                      cell ->
                                          Values.isWord(cell)
                                              && StringUtils.containsAny(cell, "0123456789"))
                                  .distinct()
                                  .count()
                          > sample.size());
            });
  }

  private static Cells cells(Table table, Row headings, List<Row> below, int values) {
    Predicate<Row> note =
        row -> isText(row) || row.cells().stream().anyMatch(UnusedRows::isSummary);
    int first = (int) below.stream().takeWhile(note).count();
    int end = below.size();
    while (end > first
        && (note.test(below.get(end - 1)) || isLabelled(below.get(end - 1), below.get(first)))) {
      end--;
    }
    List<Row> body = below.subList(first, end);
    requireNoBlankLines(table, headings, body);
    for (Row row : body) {
      int width = headings.width() > values ? headings.width() : body.get(0).width();
      table.requireUnsplit(row, width, values);
      if (table.delimiter() == ' ' && row.width() != width) {
        throw table.error(
            row,
            "there are "
                + row.width()
                + " cells, and not "
                + width
                + ". Write NA in a blank cell, and give each column a heading of one word.");
      }
    }
    if (headings.width() == 0
        && table.delimiter() == ','
        && table.request().decimal() == null
        && body.stream().allMatch(row -> String.join(",", row.cells()).matches("-?\\d+(,\\d+)?"))) {
      throw table
          .file()
          .error(
              "could hold two columns, or one with decimal commas. Set "
                  + table.request().key()
                  + "decimal to point or comma.");
    }
    List<Row> kept = RowFilter.apply(table.file(), headings, body, table.request());
    RowFilter.requireOneSeries(table.file(), headings, kept, Set.of(values), table.request());
    return new Cells(
        LAYOUT,
        List.of(),
        kept.stream().map(row -> new Cells.Entry("", row.cell(values), row)).toList(),
        headings,
        Set.of(values),
        UnusedRows.warning(
            table.file(),
            Stream.concat(
                    below.subList(0, first).stream(), below.subList(end, below.size()).stream())
                .filter(row -> Values.isValue(row.cell(values)))
                .toList(),
            "as a note or a summary"));
  }

  /** It has a word where the data have a number. */
  private static boolean isLabelled(Row row, Row data) {
    return IntStream.range(0, row.width())
        .anyMatch(c -> Values.isWord(row.cell(c)) && Values.isValue(data.cell(c)));
  }

  /** A blank line or a comment could be a period or not, which would move every later one. */
  private static void requireNoBlankLines(Table table, Row headings, List<Row> body) {
    long[] steps =
        IntStream.range(1, body.size())
            .mapToLong(r -> body.get(r).line() - body.get(r - 1).line())
            .toArray();
    long usual = Arrays.stream(steps).min().orElse(1);
    for (int r = 0; r < body.size(); r++) {
      boolean gap =
          r > 0
              ? steps[r - 1] > usual
              : table.request().firstDate() != null
                  && headings.width() == 1
                  && table.rows().stream()
                      .noneMatch(row -> row.line() == body.get(0).line() - usual);
      if (gap) {
        throw table.error(
            body.get(r),
            "the line above has no data, and without dates it could be a missing period. Write NA"
                + " in it, or remove it.");
      }
    }
  }

  /** From the first date, or else from period zero. */
  static List<Dates.Span> spans(Request request, int count) {
    int months = request.months();
    int first = request.firstDate() == null ? 0 : request.firstDate().month() / months;
    return IntStream.range(first, first + count)
        .mapToObj(t -> new Dates.Span(t * months, months, 0))
        .toList();
  }
}
