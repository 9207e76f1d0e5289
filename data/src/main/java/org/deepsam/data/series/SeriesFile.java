package org.deepsam.data.series;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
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
    Optional<Reading> vector =
        MatlabVectors.table(file, text, request)
            .flatMap(table -> Undated.read(table).map(cells -> read(table, cells, text)));
    if (vector.isPresent()) {
      return vector.get();
    }
    List<NoSuchTableException> lacking = new ArrayList<>();
    for (char delimiter : Delimited.DELIMITERS.toCharArray()) {
      if (text.indexOf(delimiter) >= 0
          && top(text, delimiter).stream()
              .anyMatch(
                  row -> row.width() > 1 && row.cells().stream().anyMatch(Dates::looksLikeOne))) {
        Table table = new Table(file, request, whole(file, text, delimiter), delimiter);
        for (Layout layout : Layout.DATED) {
          try {
            Optional<Cells> cells = layout.read(table);
            if (cells.isPresent()) {
              return read(table, cells.get(), text);
            }
          } catch (NoSuchTableException e) {
            lacking.add(e);
          }
        }
        if (!lacking.isEmpty()) {
          throw lacking.get(0);
        }
      }
    }
    return undated(file, text, request)
        .orElseThrow(() -> new NoSuchTableException(file, NoLayout.whatWasSeen(text, request)));
  }

  /** Tried last, so that no dates are overlooked. A single column is read as if it had tabs. */
  private static Optional<Reading> undated(InputFile file, String text, Request request) {
    for (char delimiter : (Delimited.DELIMITERS + '\n').toCharArray()) {
      char used = delimiter == '\n' ? '\t' : delimiter;
      boolean inNumbers =
          used == ',' && request.decimal() == NumberStyle.Mark.COMMA && text.indexOf('"') < 0;
      if (text.indexOf(delimiter) < 0
          || inNumbers
          || !Undated.couldName(top(text, used), request.column())) {
        continue;
      }
      Table table = new Table(file, request, whole(file, text, used), used);
      Optional<Cells> cells = Undated.read(table);
      if (cells.isPresent()) {
        return Optional.of(read(table, cells.get(), text));
      }
    }
    return Optional.empty();
  }

  /** Empty if the text has quotes that make no sense with the delimiter. */
  private static List<Row> top(String text, char delimiter) {
    try {
      return Rows.split(text, delimiter, 2 * Rows.TOP);
    } catch (UncheckedIOException e) {
      return List.of();
    }
  }

  private static List<Row> whole(InputFile file, String text, char delimiter) {
    try {
      return Rows.split(text, delimiter, Integer.MAX_VALUE);
    } catch (UncheckedIOException e) {
      throw file.unreadable(e);
    }
  }

  private static Reading read(Table table, Cells cells, String text) {
    InputFile file = table.file();
    Request request = table.request();
    boolean dated = !cells.layout().equals(Undated.LAYOUT);
    if (dated && request.firstDate() != null) {
      throw file.error(
          "has "
              + cells.layout()
              + ", so remove "
              + request.key()
              + "first-date. To begin the sample later, set data.from.");
    }
    double[] values = Values.read(file, request, cells, table.delimiter(), text);
    if (Arrays.stream(values).noneMatch(Double::isFinite)) {
      throw file.error(
          "has "
              + cells.layout()
              + ", but no values"
              + (request.column() == null ? "" : " of " + request.column()));
    }
    List<String> warnings = new ArrayList<>(cells.warnings());
    List<Dates.Span> spans =
        dated
            ? Calendar.spans(file, request, cells.entries(), warnings::add)
            : Undated.spans(request, values.length);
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
    warnings.addAll(UnusedRows.ofOtherFrequencies(file, request, observations));
    return new Reading(
        Frequency.series(file, request, observations, warnings::add).times(request.scale()),
        cells.layout(),
        file.sheet(),
        cells.dateColumns(),
        dated || request.firstDate() != null,
        warnings);
  }

  static BadInputException error(InputFile file, Row row, String problem) {
    return new BadInputException(file + ", line " + row.line() + ": " + problem);
  }
}
