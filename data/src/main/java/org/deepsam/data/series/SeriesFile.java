package org.deepsam.data.series;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.data.table.Delimited;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NoSuchTableException;
import org.deepsam.data.table.NumberStyle;
import org.jspecify.annotations.Nullable;

/** One dated series of a table. */
public final class SeriesFile {
  /**
   * A series, and how it was found.
   *
   * @param layout a phrase that says where the dates are, such as "dates down the column DATE"
   * @param sheet null unless the file is a workbook
   * @param dateColumns their headings, or else their numbers; empty if no column holds the dates
   * @param dated false if neither the file nor the request gives dates, so periods count from zero
   */
  public record Reading(
      TimeSeries series,
      String layout,
      @Nullable String sheet,
      List<String> dateColumns,
      boolean dated,
      List<String> warnings) {
    /** The ratio, described as its numerator is. */
    public Reading over(Reading below) {
      return new Reading(
          series.over(below.series),
          layout,
          sheet,
          dateColumns,
          dated,
          Stream.concat(warnings.stream(), below.warnings.stream()).toList());
    }
  }

  private SeriesFile() {}

  /** The delimiter is the first under which the top of the text has a known layout. */
  public static Reading read(InputFile file, String text, Request request) {
    for (char delimiter : Delimited.DELIMITERS.toCharArray()) {
      List<Row> top;
      try {
        top = text.indexOf(delimiter) < 0 ? List.of() : Rows.split(text, delimiter, 2 * Rows.TOP);
      } catch (UncheckedIOException e) {
        // Quotes that make no sense with this delimiter.
        continue;
      }
      if (top.stream()
          .anyMatch(row -> row.width() > 1 && row.cells().stream().anyMatch(Dates::looksLikeOne))) {
        List<Row> rows = whole(file, text, delimiter);
        Optional<Cells> cells =
            new PeriodsAcross(file, request)
                .read(rows)
                .or(() -> new DatesDown(file, request).read(rows, delimiter));
        if (cells.isPresent()) {
          return read(
              file, request, cells.get(), Values.read(file, request, cells.get(), delimiter, text));
        }
      }
    }
    throw new NoSuchTableException(file, whatWasSeen(text, request));
  }

  private static List<Row> whole(InputFile file, String text, char delimiter) {
    try {
      return Rows.split(text, delimiter, Integer.MAX_VALUE);
    } catch (UncheckedIOException e) {
      throw file.unreadable(e);
    }
  }

  private static Reading read(InputFile file, Request request, Cells cells, double[] values) {
    if (Arrays.stream(values).noneMatch(Double::isFinite)) {
      throw file.error(
          "has "
              + cells.layout()
              + ", but no values"
              + (request.column() == null ? "" : " of " + request.column()));
    }
    List<String> warnings = new ArrayList<>(cells.warnings());
    List<Dates.Span> spans = Calendar.spans(file, request, cells.entries(), warnings::add);
    Map<Dates.Span, Row> seen = new HashMap<>();
    List<Frequency.Observation> observations = new ArrayList<>();
    for (int k = 0; k < values.length; k++) {
      Cells.Entry entry = cells.entries().get(k);
      Row earlier = seen.put(spans.get(k), entry.row());
      if (earlier != null) {
        throw error(
            file,
            entry.row(),
            "the date \""
                + entry.date()
                + "\" is also on line "
                + earlier.line()
                + ", with "
                + cells.layout()
                + ". "
                + cells.adviceOnRepeat(earlier, entry.row(), request));
      }
      if (Double.isFinite(values[k])) {
        observations.add(new Frequency.Observation(spans.get(k), values[k], entry));
      }
    }
    return new Reading(
        Frequency.series(file, request, observations, warnings::add).times(request.scale()),
        cells.layout(),
        file.sheet(),
        cells.dateColumns(),
        true,
        warnings);
  }

  /** Why no layout fits, and the key that would help. */
  private static String whatWasSeen(String text, Request request) {
    List<Row> rows = List.of();
    for (char delimiter : Delimited.DELIMITERS.toCharArray()) {
      try {
        List<Row> top = Rows.split(text, delimiter, Rows.TOP);
        if (rows.isEmpty()
            && 2 * top.stream().filter(row -> row.width() > 1).count() > top.size()) {
          rows = top;
        }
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
    String column = request.column();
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
          + " or 1951-01-31, and not as a spreadsheet's count of days.";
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

  static void requireHeadings(InputFile file, Row header, Row row) {
    if (row.width() > header.cells().size()) {
      throw error(file, row, "there are more cells than headings. " + Delimited.ADVICE_ON_COMMAS);
    }
  }

  static BadInputException error(InputFile file, Row row, String problem) {
    return new BadInputException(file + ", line " + row.line() + ": " + problem);
  }
}
