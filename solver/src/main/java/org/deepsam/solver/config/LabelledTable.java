package org.deepsam.solver.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.config.Entries.Basis;
import org.deepsam.solver.config.Entries.Match;

/**
 * A file of numbers with words above or beside them. Only its reader knows the indices, so a
 * configuration carries it whole, as a list of one block.
 *
 * @param above the lines before the first one of numbers
 */
public record LabelledTable(String file, List<Line> above, List<Line> body) {
  /** Each of the {@code numbers} is a number, or the message that says why its cell is none. */
  public record Line(String place, List<String> cells, List<?> numbers) {
    private boolean isNumber(int column) {
      return numbers.get(column) instanceof Number;
    }

    private double number(int column) {
      if (numbers.get(column) instanceof Number number) {
        return number.doubleValue();
      }
      throw new BadInputException(String.valueOf(numbers.get(column)));
    }

    private Map<String, Object> stored() {
      return Map.of("place", place, "cells", cells, "numbers", numbers);
    }
  }

  /** A mistyped number, or what a spreadsheet writes where a number is missing. */
  private static final String SPOILT_NUMBER =
      "(?i)[^\\s\\d]?\\d*[.,]+\\d\\S*|-?\\d+[.,]\\S*|-?\\d+[ol?*]\\d*|#.*|n/?a|nan|-?inf|[-.?]+";

  public List<?> stored() {
    return List.of(
        Map.of(
            "table", file,
            "above", above.stream().map(Line::stored).toList(),
            "body", body.stream().map(Line::stored).toList()));
  }

  /** Empty for an ordinary list. */
  public static Optional<LabelledTable> in(List<?> stored) {
    return stored.size() == 1
            && stored.get(0) instanceof Map<?, ?> block
            && block.get("table") instanceof String file
            && block.get("above") instanceof List<?> above
            && block.get("body") instanceof List<?> body
        ? Optional.of(new LabelledTable(file, lines(above), lines(body)))
        : Optional.empty();
  }

  private static List<Line> lines(List<?> stored) {
    return stored.stream()
        .map(line -> (Map<?, ?>) line)
        .map(
            line ->
                new Line(
                    String.valueOf(line.get("place")),
                    ((List<?>) Objects.requireNonNull(line.get("cells")))
                        .stream().map(String::valueOf).toList(),
                    (List<?>) Objects.requireNonNull(line.get("numbers"))))
        .toList();
  }

  private int width() {
    return body.get(0).cells.size();
  }

  /** One if the first column holds only words. */
  private int wordColumns() {
    return body.stream().noneMatch(line -> line.isNumber(0)) ? 1 : 0;
  }

  /** How many numbers there are if every label is a word. */
  public int count() {
    return body.size() * (width() - wordColumns());
  }

  /** The numbers, with a row for each of the first entries and a column for each of the second. */
  public List<List<Double>> arrange(Entries rows, Entries columns) {
    for (int top = 0; top <= (body.get(0).isNumber(0) ? 0 : 1); top++) {
      for (int side = Math.max(top, wordColumns()); side <= 1; side++) {
        int height = body.size() - top;
        int breadth = width() - side;
        if ((height == rows.size() && breadth == columns.size())
            || (height == columns.size() && breadth == rows.size())) {
          Optional<List<List<Double>>> found = arrange(rows, columns, top, side);
          if (found.isPresent()) {
            return found.get();
          }
        }
      }
    }
    above.forEach(this::requireNoSpoiltCell);
    if (body.size() + 1 == rows.size() && !above.isEmpty()) {
      Line last = above.get(above.size() - 1);
      if (wordColumns() == 1 && rows.hasName(last.cells.get(0))) {
        IntStream.range(1, width()).forEach(last::number);
      }
    }
    throw new BadInputException(
        file
            + " has "
            + body.size()
            + " rows of "
            + (width() - wordColumns())
            + " numbers"
            + (above.isEmpty()
                ? ""
                : " below the heading \""
                    + String.join(", ", above.get(above.size() - 1).cells)
                    + "\"")
            + ", but needs "
            + (columns.size() == 1
                ? "one row or column of " + rows.size() + ", for " + rows.axis().name()
                : rows.size()
                    + " rows of "
                    + columns.size()
                    + ", for "
                    + rows.axis().name()
                    + " and "
                    + columns.axis().name())
            + ".");
  }

  /** A line of numbers with a bad cell is not a title. */
  private void requireNoSpoiltCell(Line line) {
    List<Integer> cells =
        IntStream.range(wordColumns(), Math.min(width(), line.cells.size())).boxed().toList();
    boolean fits = line.cells.size() == width() || line.isNumber(0);
    if (fits
        && cells.stream()
            .anyMatch(c -> line.isNumber(c) || line.cells.get(c).matches(SPOILT_NUMBER))) {
      IntStream.range(wordColumns(), width()).forEach(line::number);
    }
  }

  /** With {@code top} lines of the body and {@code side} columns taken for labels. */
  private Optional<List<List<Double>>> arrange(Entries rows, Entries columns, int top, int side) {
    List<Line> lines = body.subList(top, body.size());
    int breadth = width() - side;
    Optional<Line> heading = top == 1 ? Optional.of(body.get(0)) : heading(rows, columns, breadth);
    List<String> cells = heading.map(Line::cells).orElse(List.of());
    String corner = cells.size() > breadth ? cells.get(0) : "?";
    // A single row or column has the name of the quantity, and no label.
    List<String> across =
        breadth == 1 || cells.isEmpty()
            ? List.of()
            : cells.subList(cells.size() - breadth, cells.size());
    List<String> down =
        side == 0 || lines.size() == 1
            ? List.of()
            : lines.stream().map(line -> line.cells.get(0)).toList();
    if (((top == 1 && across.isEmpty()) || (side > wordColumns() && down.isEmpty()))
        && !corner.isEmpty()
        && !rows.isNamedBy(corner)) {
      return Optional.empty();
    }
    Reading straight = Reading.of(rows, columns, down, across, corner, lines.size(), breadth);
    Reading turned = Reading.of(columns, rows, down, across, corner, lines.size(), breadth);
    boolean isLine = breadth == 1 || lines.size() == 1;
    boolean turn =
        !straight.hasShape
            || (turned.fits()
                && turned.evidence > (straight.fits() ? straight.evidence : 1)
                && !isLine)
            || (turned.fits() && corner.toLowerCase(Locale.ROOT).matches("to\\W+from"));
    Reading chosen = turn ? turned : straight;
    above.stream()
        .filter(line -> chosen.across.basis() == Basis.NONE || !heading.equals(Optional.of(line)))
        .forEach(this::requireNoSpoiltCell);
    if (!chosen.fits()) {
      throw new BadInputException(
          chosen.down.problem() != null
              ? file + ": in the first column, " + chosen.down.problem() + "."
              : heading.map(Line::place).orElse(file)
                  + ": "
                  + chosen.across.problem()
                  + ". If this line is a title, begin it with #.");
    }
    if (turn && !isLine && chosen.evidence == 0) {
      return Optional.empty();
    }
    List<Integer> byLine = chosen.down.places();
    List<Integer> byCell = chosen.across.places();
    if (rows.axis().labels().equals(columns.axis().labels()) && !byLine.equals(byCell)) {
      if (down.isEmpty() || across.isEmpty()) {
        throw new BadInputException(
            file
                + " has labels in another order than the model's on one side, and none on the"
                + " other. Label both the rows and the columns.");
      }
    } else if (chosen.evidence == 0
        && down.size() == across.size()
        && across.containsAll(down)
        && down.containsAll(across)
        && !down.isEmpty()
        && down.stream().distinct().count() == down.size()) {
      byCell = down.stream().map(across::indexOf).toList();
    }
    List<List<Double>> table = new ArrayList<>();
    for (int r = 0; r < rows.size(); r++) {
      List<Double> row = new ArrayList<>();
      for (int c = 0; c < columns.size(); c++) {
        row.add(lines.get(byLine.get(turn ? c : r)).number(side + byCell.get(turn ? r : c)));
      }
      table.add(row);
    }
    return Optional.of(table);
  }

  /** The last line above that names an entry, or else the very last, if it is as wide as a row. */
  private Optional<Line> heading(Entries rows, Entries columns, int breadth) {
    Optional<Line> naming =
        above.stream()
            .filter(line -> line.cells.size() > 1)
            .filter(
                line -> line.cells.stream().anyMatch(c -> rows.hasName(c) || columns.hasName(c)))
            .reduce((earlier, later) -> later);
    Optional<Line> found =
        naming
            .or(() -> above.stream().reduce((earlier, later) -> later))
            .filter(line -> line.cells.size() == breadth || line.cells.size() == width());
    if (naming.isPresent() && (found.isEmpty() || breadth == 1)) {
      if (breadth == 1) {
        if (wordColumns() == 1 && rows.hasName(naming.get().cells.get(0))) {
          naming.get().number(1);
        }
        return found;
      }
      throw new BadInputException(
          naming.get().place
              + ": there are "
              + naming.get().cells.size()
              + " labels above "
              + breadth
              + " columns of numbers. If this line is a title, begin it with #.");
    }
    return found;
  }

  /** One way to lay two indices along the table's sides, and how much speaks for it. */
  private record Reading(boolean hasShape, Match down, Match across, int evidence) {
    static Reading of(
        Entries rows,
        Entries columns,
        List<String> down,
        List<String> across,
        String corner,
        int height,
        int breadth) {
      boolean hasShape = rows.size() == height && columns.size() == breadth;
      Match byRow = rows.match(hasShape ? down : List.of());
      Match byColumn = columns.match(hasShape ? across : List.of());
      boolean named =
          Stream.concat(Stream.of(corner), down.stream()).anyMatch(rows::isNamedBy)
              || across.stream().anyMatch(columns::isNamedBy);
      return new Reading(
          hasShape,
          byRow,
          byColumn,
          byRow.basis().weight + byColumn.basis().weight + (named ? 1 : 0));
    }

    boolean fits() {
      return hasShape && down.problem() == null && across.problem() == null;
    }
  }
}
