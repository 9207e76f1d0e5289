package org.deepsam.jobs.input;

import java.io.StringReader;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;
import org.deepsam.data.table.TextTable;
import org.deepsam.solver.config.LabelledTable;

/** A table of numbers, perhaps with titles and labels. */
public final class NumbersFile {
  private NumbersFile() {}

  /**
   * A list of rows; or, for a single row or column, a list of numbers; or, if there are words, a
   * stored {@link LabelledTable}.
   */
  public static List<?> read(InputFile file, Inputs inputs) {
    return inputs.readTable(file, NumbersFile::read);
  }

  private static List<?> read(InputFile file, String text) {
    // With one number a line no delimiter shows, and a comma there separates numbers.
    int leastCells =
        text.lines()
                .anyMatch(
                    line ->
                        line.strip().matches(".*[\\t;, |].*\\d[\"%]?\\W*")
                            && !line.strip().matches("\\p{L}[^\\t;,|]*"))
            ? 2
            : 1;
    TextTable table =
        new TextTable(
            file,
            () -> new StringReader(text),
            new TextTable.Header(
                cells ->
                    cells.size() >= leastCells
                        && cells.stream().skip(leastCells - 1L).allMatch(NumberStyle::isNumber),
                "numbers"));
    List<TextTable.Row> rows = table.rowsFromHeader();
    int width = table.names().size();
    List<TextTable.Row> above = table.rowsAboveHeader();
    if (!above.isEmpty() || !NumberStyle.isNumber(rows.get(0).text(0))) {
      return new LabelledTable(
              file.toString(),
              above.stream().map(row -> line(row, row.size(), width)).toList(),
              rows.stream().map(row -> line(row, width, width)).toList())
          .stored();
    }
    List<List<Double>> numbers =
        rows.stream()
            .map(row -> IntStream.range(0, width).mapToObj(row::requiredNumber).toList())
            .toList();
    return numbers.size() == 1 || width == 1
        ? numbers.stream().flatMap(List::stream).toList()
        : numbers;
  }

  private static LabelledTable.Line line(TextTable.Row row, int cells, int numbers) {
    return new LabelledTable.Line(
        row.place(),
        IntStream.range(0, cells).mapToObj(row::text).toList(),
        IntStream.range(0, numbers).mapToObj(column -> numberOrProblem(row, column)).toList());
  }

  private static Object numberOrProblem(TextTable.Row row, int column) {
    try {
      return row.requiredNumber(column);
    } catch (BadInputException e) {
      return String.valueOf(e.getMessage());
    }
  }
}
