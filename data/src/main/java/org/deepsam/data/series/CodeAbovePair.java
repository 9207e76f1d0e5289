package org.deepsam.data.series;

import java.util.List;
import java.util.Optional;

/**
 * The layout of FRED's Excel add-in: each series has a column of dates and one of values, and its
 * code stands above the dates, with notes in between.
 */
final class CodeAbovePair {
  private CodeAbovePair() {}

  static Optional<Cells> read(Table table) {
    List<Row> top = table.rows().subList(0, Math.min(table.rows().size(), Rows.TOP));
    for (int r = 0; r < top.size(); r++) {
      Row codes = top.get(r);
      int dates = table.nameIn(codes);
      if (dates < 0 || Values.isValue(codes.cell(dates))) {
        continue;
      }
      List<Row> below = top.subList(r + 1, top.size());
      Column third = Column.of(below, dates + 2);
      if (!codes.cell(dates + 1).isEmpty()
          // The name is a title, and heads a column further down.
          || below.stream().anyMatch(row -> table.nameIn(row) > dates)
          || !Column.of(below, dates).holdsDates()
          || !Column.of(below, dates + 1).holdsValues()
          || (codes.cell(dates + 2).isEmpty() && third.holdsValues())) {
        return Optional.empty();
      }
      DatesDown.requireOneColumn(table, codes);
      // The notes can hold a date too, so the data begin below the pair's own headings.
      int header =
          r
              + 1
              + (int)
                  below.stream()
                      .takeWhile(
                          row ->
                              !Values.isValue(row.cell(dates + 1))
                                  && !DateColumns.isHeading(row.cell(dates)))
                      .count();
      boolean headed = !Values.isValue(top.get(header).cell(dates + 1));
      Row headings = headed ? top.get(header) : codes;
      return Optional.of(
          DatedRows.read(
              table,
              headings,
              RowFilter.apply(
                  table.file(), headings, table.below(headed ? header : r), table.request()),
              dates + 1,
              new DateColumns(List.of(dates), "")));
    }
    return Optional.empty();
  }
}
