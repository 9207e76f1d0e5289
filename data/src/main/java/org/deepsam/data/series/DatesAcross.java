package org.deepsam.data.series;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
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

  /**
   * A header that runs over time.
   *
   * @param row with a whole date in each of the dated columns
   * @param last the index of its last row in the table
   */
  record Header(Row row, List<Integer> dated, int last, String layout) {}

  private DatesAcross() {}

  static Optional<Cells> read(Table table) {
    return read(table, DatesAcross::header);
  }

  /** Reads below the first header that {@code headerAt} finds, given the index of a row. */
  static Optional<Cells> read(Table table, BiFunction<Table, Integer, Optional<Header>> headerAt) {
    return IntStream.range(0, table.headerRows())
        .mapToObj(r -> headerAt.apply(table, r))
        .flatMap(Optional::stream)
        .findFirst()
        .filter(header -> table.nameIn(header.row()) < 0)
        .map(header -> cells(table, header));
  }

  private static Optional<Header> header(Table table, int r) {
    Row row = table.rows().get(r);
    return Optional.of(new Header(row, datedColumns(row), r, "dates across line " + row.line()))
        .filter(header -> !header.dated().isEmpty());
  }

  /** A row of data can hold numbers that look like years, but they do not rise or fall steadily. */
  private static List<Integer> datedColumns(Row row) {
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

  private static Cells cells(Table table, Header first) {
    Row row = chosenRow(table, first);
    Header header = first;
    // Tables may be stacked, each with its own dates. A header has an empty corner, or the first's.
    String corner = first.row().cell(0);
    for (int r = first.last() + 1; table.rows().get(r).line() < row.line(); r++) {
      Row above = table.rows().get(r);
      if (r > header.last()
          && (above.cell(0).isEmpty()
              || above.cell(0).equals(corner)
              || above.line() > table.rows().get(r - 1).line() + 1
              || table.rows().get(r - 1).width() == 1)) {
        int index = r;
        header = YearsAbovePeriods.header(table, r).or(() -> header(table, index)).orElse(header);
      }
    }
    List<Integer> dated = header.dated();
    Row dates = header.row();
    table.requireUnsplit(row, dates.cells().size(), Collections.max(dated));
    for (int c = dated.get(0); c < Collections.max(dated); c++) {
      String label = row.cell(c);
      if (label.length() > 3
          && !dated.contains(c)
          && Values.isWord(label)
          && row.find(label) == c) {
        throw table.error(
            row,
            "\""
                + label
                + "\" stands among the values, and may begin another table. Put each table on lines"
                + " of its own.");
      }
    }
    return new Cells(
        header.layout(),
        List.of(),
        dated.stream().map(c -> new Cells.Entry(dates.cell(c), row.cell(c), row)).toList(),
        dates,
        Set.of(),
        List.of());
  }

  private static Row chosenRow(Table table, Header top) {
    InputFile file = table.file();
    Request request = table.request();
    Row header = top.row();
    List<Integer> dated = top.dated();
    List<Row> below = table.below(top.last());
    String layout = top.layout();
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
    return found.get(0);
  }
}
