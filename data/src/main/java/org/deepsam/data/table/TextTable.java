package org.deepsam.data.table;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.IOUtils;
import org.deepsam.common.BadInputException;

/**
 * A delimited table. The delimiter is whichever one reveals the header, and what precedes that is
 * skipped.
 */
public final class TextTable {
  /** Opens the text from its start. */
  public interface Opener {
    Reader open() throws IOException;
  }

  /**
   * How to know the header row.
   *
   * @param test sees the row's cells in lower case
   * @param description completes "has no header row with …"
   */
  public record Header(Predicate<List<String>> test, String description) {
    public static Header with(List<String> columns) {
      return new Header(
          cells -> columns.stream().allMatch(column -> cells.contains(Delimited.fold(column))),
          "the columns " + String.join(", ", columns));
    }
  }

  /** One row below the header. */
  public final class Row {
    private final long line;
    private final List<String> cells;

    /** Where each cell begins in its line, if spaces separate them. */
    private final List<Integer> starts;

    private Row(long line, List<String> cells, List<Integer> starts) {
      this.starts = starts;
      this.line = line;
      this.cells = cells;
    }

    public int size() {
      return cells.size();
    }

    public String text(int column) {
      return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }

    /** NaN if the cell is missing, or if the column is −1. */
    public double number(int column) {
      try {
        return column < 0 ? Double.NaN : styles.get(column).parse(text(column));
      } catch (NumberFormatException e) {
        throw error("the " + heading(column) + " \"" + text(column) + "\" " + e.getMessage());
      }
    }

    public double requiredNumber(int column) {
      double value = number(column);
      if (Double.isNaN(value)) {
        throw error("the " + heading(column) + " is missing");
      }
      return value;
    }

    /** A remark on a line of its own, such as "Source: BLS". */
    boolean isRemark() {
      return cells.size() == 1
          && cells.get(0).matches("(?s)\\p{L}[^(]*[: ].*")
          && !cells.get(0).matches(".*[\\s,;]-?[\\d.,]*[.,]\\d+%?");
    }

    private String heading(int column) {
      return NumberStyle.isNumber(names.get(names.size() - 1))
          ? "number in column " + (column + 1)
          : names.get(column);
    }

    public String place() {
      return file + ", line " + line;
    }

    public BadInputException error(String problem) {
      return new BadInputException(place() + ": " + problem);
    }
  }

  private static final Pattern QUOTED_NUMBER = Pattern.compile("\"-?\\d{1,3}\\.\\d{3}\"");
  private static final int SAMPLE_CHARACTERS = 1 << 16;
  private static final int MAX_COLUMNS = 5000;
  private static final int MAX_TITLE_ROWS = 100;
  private static final int ROWS_TO_LEARN_FROM = 5000;

  private final InputFile file;
  private final Opener opener;
  private final char delimiter;
  private final long headerLine;
  private final List<String> names;
  private final List<Integer> headingStarts;
  private final List<NumberStyle> styles;

  public TextTable(InputFile file, Opener opener, Header header) {
    this.file = file;
    this.opener = opener;
    Map.Entry<Character, Row> found =
        Delimited.DELIMITERS
            .chars()
            .mapToObj(c -> findHeader((char) c, header).map(row -> Map.entry((char) c, row)))
            .flatMap(Optional::stream)
            .findFirst()
            .orElseThrow(
                () ->
                    new NoSuchTableException(
                        file, "has no header row with " + header.description() + opening()));
    delimiter = found.getKey();
    headerLine = found.getValue().line;
    names = found.getValue().cells;
    headingStarts = found.getValue().starts;
    if (names.size() > MAX_COLUMNS) {
      throw file.error("has more than " + MAX_COLUMNS + " columns, which is the limit");
    }
    styles = names.stream().map(name -> new NumberStyle(delimiter)).toList();
    boolean headless = NumberStyle.isNumber(names.get(names.size() - 1));
    scan(
        delimiter,
        row -> {
          if (row.line > headerLine ? !row.isRemark() : headless && row.line == headerLine) {
            Row placed = underHeadings(row);
            IntStream.range(0, names.size()).forEach(c -> styles.get(c).learn(placed.text(c)));
          }
          return row.line < ROWS_TO_LEARN_FROM;
        });
    boolean quoted = QUOTED_NUMBER.matcher(start(SAMPLE_CHARACTERS)).find();
    for (NumberStyle style : styles) {
      style.learnQuoted(quoted);
      IntStream.range(0, names.size()).forEach(c -> style.learnFrom(names.get(c), styles.get(c)));
    }
  }

  public List<String> names() {
    return names;
  }

  /** The column with this name in any case, or −1. */
  public int column(String name) {
    int[] matches =
        IntStream.range(0, names.size())
            .filter(c -> Delimited.fold(names.get(c)).equals(Delimited.fold(name)))
            .toArray();
    if (matches.length > 1) {
      throw file.error("has two columns named " + name);
    }
    return matches.length == 0 ? -1 : matches[0];
  }

  /** Blank rows, rows that start with #, and remarks after the last row are skipped. */
  public void forEach(Consumer<Row> action) {
    List<Row> remarks = new ArrayList<>();
    scan(
        delimiter,
        row -> {
          if (row.line > headerLine && names.size() > 1 && row.isRemark()) {
            remarks.add(row);
          } else if (row.line > headerLine) {
            if (row.cells.size() > names.size()) {
              throw row.error(
                  "there are "
                      + row.cells.size()
                      + " cells under "
                      + names.size()
                      + " headings. "
                      + Delimited.ADVICE_ON_COMMAS);
            }
            remarks.forEach(action);
            remarks.clear();
            action.accept(underHeadings(row));
          }
          return true;
        });
  }

  public List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    forEach(rows::add);
    if (rows.isEmpty()) {
      throw file.error("has no rows below its header");
    }
    return rows;
  }

  /** For a table with no header, whose first row was found in its place. */
  public List<Row> rowsFromHeader() {
    List<Row> rows = new ArrayList<>(List.of(new Row(headerLine, names, headingStarts)));
    forEach(rows::add);
    return rows;
  }

  /** The titles and labels that precede such a first row. */
  public List<Row> rowsAboveHeader() {
    List<Row> rows = new ArrayList<>();
    scan(delimiter, row -> row.line < headerLine && rows.add(row));
    return rows;
  }

  private Optional<Row> findHeader(char candidate, Header header) {
    List<Row> found = new ArrayList<>();
    try {
      scan(
          candidate,
          row -> {
            if (header.test().test(row.cells.stream().map(Delimited::fold).toList())) {
              found.add(row);
            }
            return found.isEmpty() && row.line < MAX_TITLE_ROWS;
          });
    } catch (BadInputException e) {
      // Quotes that make no sense with this delimiter.
      return Optional.empty();
    }
    return found.stream().findFirst();
  }

  private String opening() {
    String line = start(60).strip().lines().findFirst().orElse("");
    return line.isEmpty()
        ? ". It is empty."
        : ". It begins \"" + line.replaceAll("\\p{Cc}", " ") + "\".";
  }

  private String start(int length) {
    try (Reader reader = opener.open()) {
      char[] start = new char[length];
      return new String(start, 0, IOUtils.read(reader, start));
    } catch (IOException e) {
      throw file.unreadable(e);
    }
  }

  private static List<Integer> starts(CSVRecord record) {
    List<Integer> starts = new ArrayList<>();
    int at = 0;
    for (String raw : record) {
      if (!raw.isEmpty()) {
        starts.add(at);
      }
      at += raw.length() + 1;
    }
    return starts;
  }

  /** Where spaces separate the cells, a blank one shows only by the positions of the rest. */
  private Row underHeadings(Row row) {
    int count = row.cells.size();
    if (delimiter != ' '
        || count >= names.size()
        || count < 2
        || row.isRemark()
        || row.starts.size() != count
        || IntStream.range(1, count)
            .allMatch(
                c ->
                    row.starts.get(c) - row.starts.get(c - 1)
                        == row.cells.get(c - 1).length() + 1)) {
      return row;
    }
    List<String> placed = new ArrayList<>(row.cells.subList(0, 1));
    for (int c = 1; c < count; c++) {
      int start = row.starts.get(c);
      int end = start + row.cells.get(c).length();
      int[] above =
          IntStream.range(placed.size(), names.size())
              .filter(
                  h ->
                      headingStarts.get(h) < end
                          && start < headingStarts.get(h) + names.get(h).length())
              .toArray();
      if (above.length != 1) {
        throw row.error(
            "there are fewer cells than headings, and \""
                + row.cells.get(c)
                + "\" is not below one of them. Write NA in each blank cell.");
      }
      placed.addAll(Collections.nCopies(above[0] - placed.size(), ""));
      placed.add(row.cells.get(c));
    }
    return new Row(row.line, placed, List.of());
  }

  /** Visits rows until the visitor returns false. */
  private void scan(char separator, Predicate<Row> visitor) {
    try (CSVParser parser = Delimited.parse(opener.open(), separator)) {
      long line = 1;
      for (CSVRecord record : parser) {
        List<String> cells = tidy(record, separator);
        if (!cells.isEmpty()
            && !Delimited.isComment(cells.get(0))
            && !visitor.test(new Row(line, cells, separator == ' ' ? starts(record) : List.of()))) {
          return;
        }
        line = parser.getCurrentLineNumber() + 1;
      }
    } catch (IOException | UncheckedIOException e) {
      throw file.unreadable(e);
    }
  }

  /** Trims, drops empty cells at the end, and rejoins an unquoted corr(U,V). */
  private static List<String> tidy(CSVRecord record, char separator) {
    List<String> cells = new ArrayList<>();
    for (String raw : record) {
      String cell = Delimited.clean(raw);
      String last = cells.isEmpty() ? "" : cells.get(cells.size() - 1);
      if (last.lastIndexOf('(') > last.lastIndexOf(')')) {
        cells.set(cells.size() - 1, last + separator + cell);
      } else if (separator != ' ' || !cell.isEmpty()) {
        cells.add(cell);
      }
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }
}
