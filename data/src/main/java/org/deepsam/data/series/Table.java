package org.deepsam.data.series;

import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.Delimited;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;

/** A file's rows under one delimiter, and the series that is wanted of them. */
record Table(InputFile file, Request request, List<Row> rows, char delimiter) {
  /** How many rows could be a header that runs over time: those down to the first row of data. */
  int headerRows() {
    int most = request.date().isEmpty() ? Math.min(rows.size(), Rows.TOP) : 0;
    for (int r = 0; r < most; r++) {
      Row row = rows.get(r);
      if (!row.comment()
          && row.cells().stream().limit(2).anyMatch(Dates::looksLikeOne)
          && row.cells().stream().skip(1).anyMatch(NumberStyle::isNumber)) {
        return r + 1;
      }
    }
    return most;
  }

  List<Row> below(int row) {
    return rows.subList(row + 1, rows.size());
  }

  /** The column in which a row has the series' name, or −1. */
  int nameIn(Row row) {
    return request.column() == null ? -1 : row.find(request.column());
  }

  /**
   * Cells to the right of the headings do no harm, unless a delimiter within a cell could have
   * split the last column that is read, or one before it.
   */
  void requireUnsplit(Row row, int headings, int lastRead) {
    if (row.width() > headings
        && file.sheet() == null
        && (delimiter == ' ' || delimiter == ',')
        && IntStream.rangeClosed(0, lastRead)
            .anyMatch(c -> couldBeOneCell(row.cell(c), row.cell(c + 1)))) {
      throw tooManyCells(row, headings);
    }
  }

  private boolean couldBeOneCell(String left, String right) {
    return !right.isEmpty()
        && (Values.isValue(left + delimiter + right)
            || (Values.isWord(left)
                && Values.isWord(right)
                && !Dates.looksLikeOne(left)
                && !Dates.looksLikeOne(right)));
  }

  BadInputException tooManyCells(Row row, int headings) {
    return error(
        row,
        "there are "
            + row.width()
            + " cells under "
            + headings
            + " headings. "
            + (delimiter == ',' ? Delimited.ADVICE_ON_COMMAS : "Give each column a heading."));
  }

  BadInputException error(Row row, String problem) {
    return SeriesFile.error(file, row, problem);
  }
}
