package org.deepsam.data.series;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.deepsam.data.table.NumberStyle;

/**
 * One series as its file has it, whatever the layout.
 *
 * @param layout what was seen, for messages
 * @param headings of the rows that the entries lie in
 * @param taken the columns of those rows that hold dates, or the values
 */
record Cells(
    String layout,
    List<String> dateColumns,
    List<Entry> entries,
    Row headings,
    Set<Integer> taken,
    List<String> warnings) {
  /** A date and a value, as they are written. */
  record Entry(String date, String value, Row row) {}

  /** For a message: a key that would tell two rows of one date apart. */
  String adviceOnRepeat(Row one, Row other, Request request) {
    return IntStream.range(0, Math.max(one.width(), other.width()))
        .filter(
            c ->
                !taken.contains(c)
                    && !one.cell(c).equals(other.cell(c))
                    && !headings.cell(c).isEmpty())
        .boxed()
        .min(Comparator.comparing(c -> NumberStyle.isNumber(one.cell(c))))
        .map(
            c ->
                "The rows differ in the column "
                    + headings.cell(c)
                    + ". To choose a series, set "
                    + RowFilter.setting(request, headings.cell(c), one.cell(c))
                    + ". If that column is part of the date, list the date's columns under "
                    + request.key()
                    + "date.")
        .orElse("A series needs one value for each date.");
  }
}
