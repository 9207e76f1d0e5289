package org.deepsam.data.series;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.deepsam.data.table.Delimited;

/** Cuts a text into rows of cells. */
final class Rows {
  /** A header must be within this many rows of the top. */
  static final int TOP = 300;

  private Rows() {}

  /** Blank rows are left out. A quotation that is not closed is an {@link UncheckedIOException}. */
  static List<Row> split(String text, char delimiter, int most) {
    if (delimiter == ' ') {
      return SpacedColumns.split(text, most);
    }

    List<Row> rows = new ArrayList<>();
    try (CSVParser parser = Delimited.parse(new StringReader(text), delimiter)) {
      long line = 1;
      for (Iterator<CSVRecord> records = parser.iterator();
          rows.size() < most && records.hasNext();
          line = parser.getCurrentLineNumber() + 1) {
        List<String> cells = Arrays.asList(records.next().values());
        cells.replaceAll(Delimited::clean);
        boolean comment = Delimited.isComment(cells.get(0));
        if (comment) {
          cells.set(0, cells.get(0).substring(1).strip());
        }
        Row row = new Row(line, cells, comment);
        if (row.width() > 0) {
          rows.add(row);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return rows;
  }
}
