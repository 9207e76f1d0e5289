package org.deepsam.data.series;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NoSuchTableException;
import org.deepsam.data.table.NumberStyle;

/** The layout with whole dates in the header, and a row for each series. */
final class DatesAcross {
  private static final int LEAST_DATES = 3;

  private final InputFile file;
  private final Request request;

  DatesAcross(InputFile file, Request request) {
    this.file = file;
    this.request = request;
  }

  /** A row of data can hold numbers that look like years, but they do not rise or fall steadily. */
  static List<Integer> datedColumns(Row row) {
    if (row.width() <= LEAST_DATES || Dates.looksLikeOne(row.cell(0))) {
      return List.of();
    }
    List<Integer> dated =
        IntStream.range(1, row.width())
            .filter(c -> Dates.looksLikeOne(row.cell(c)))
            .boxed()
            .toList();
    List<String> dates = dated.stream().map(row::cell).toList();
    double[] numbers =
        dates.stream().allMatch(date -> date.matches("\\d+(\\.\\d+)?"))
            ? dates.stream().mapToDouble(Double::parseDouble).toArray()
            : new double[0];
    boolean steady =
        IntStream.range(1, numbers.length)
            .allMatch(
                k ->
                    (numbers[k] - numbers[k - 1]) * (numbers[1] - numbers[0]) > 0
                        && Math.abs(numbers[k] - numbers[k - 1])
                            <= (numbers[k] > 3000 ? 10_000 : 10));
    boolean alone =
        row.cells().stream().skip(1).filter(NumberStyle::isNumber).allMatch(Dates::looksLikeOne);
    return dates.stream().distinct().count() >= Math.max(LEAST_DATES, 0.9 * dates.size())
            && steady
            && alone
        ? dated
        : List.of();
  }

  Cells read(Row header, List<Integer> dated, List<Row> below) {
    List<Row> rows =
        RowFilter.apply(
            file,
            header,
            below.stream()
                .filter(
                    row ->
                        !row.comment()
                            && dated.stream()
                                .anyMatch(c -> StringUtils.containsAny(row.cell(c), "0123456789")))
                .toList(),
            request);
    Function<Row, Stream<String>> labels = row -> row.cells().stream().limit(dated.get(0));
    String name = request.column();
    List<Row> named =
        name == null
            ? rows
            : rows.stream()
                .filter(row -> labels.apply(row).anyMatch(name::equalsIgnoreCase))
                .toList();
    List<Row> found =
        !named.isEmpty() || name == null
            ? named
            : rows.stream()
                .filter(
                    row ->
                        labels
                            .apply(row)
                            .flatMap(label -> Arrays.stream(label.split(",", -1)))
                            .anyMatch(name::equalsIgnoreCase))
                .toList();
    String layout = "dates across line " + header.line();
    if (found.isEmpty() && rows.size() == 1 && !request.where().isEmpty()) {
      found = rows;
    }
    if (found.size() != 1) {
      String problem =
          "has "
              + layout
              + ", and "
              + (found.isEmpty()
                  ? "no row labelled " + name
                  : found.size() + " rows that could be meant")
              + ". Set "
              + request.key()
              + "column to a row's label, or choose with "
              + request.key()
              + "where.COLUMN. The rows are "
              + RowFilter.some(
                  (found.isEmpty() ? rows : found)
                      .stream()
                          .map(
                              row ->
                                  labels.apply(row).collect(Collectors.joining(" | ", "\"", "\""))))
              + ".";
      throw found.isEmpty() ? new NoSuchTableException(file, problem) : file.error(problem);
    }
    Row row = found.get(0);
    SeriesFile.requireHeadings(file, header, row);
    return new Cells(
        layout,
        List.of(),
        dated.stream().map(c -> new Cells.Entry(header.cell(c), row.cell(c), row)).toList(),
        header,
        Set.of(),
        List.of());
  }
}
