package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.deepsam.data.table.InputFile;

/**
 * Reports rows that have a number where the series is, and that no key of the user's leaves out.
 */
final class UnusedRows {
  private static final Pattern SUMMARY =
      Pattern.compile("(?is)(total|average|avg|mean|median|sum|count|annual|std?|sd|min|max)\\b.*");

  private UnusedRows() {}

  static boolean isSummary(String label) {
    return SUMMARY.matcher(label).matches();
  }

  /**
   * Of years, quarters and months in one file, only the finest are used unless a key says
   * otherwise.
   */
  static List<String> ofOtherFrequencies(
      InputFile file, Request request, List<Frequency.Observation> all) {
    int finest = all.stream().mapToInt(one -> one.span().length()).min().orElseThrow();
    return all.stream().anyMatch(one -> one.span().length() == request.months())
        ? List.of()
        : warning(
            file,
            all.stream()
                .filter(one -> one.span().length() > finest)
                .map(one -> one.entry().row())
                .toList(),
            "since the file has shorter periods too. Set "
                + request.key()
                + "frequency to choose among them");
  }

  /** No warning if there are no rows. They are in the file's order. */
  static List<String> warning(InputFile file, List<Row> rows, String reason) {
    List<String> runs = new ArrayList<>();
    long[] lines = rows.stream().mapToLong(Row::line).distinct().toArray();
    int start = 0;
    for (int k = 0; k < lines.length; k++) {
      if (k + 1 == lines.length || lines[k + 1] != lines[k] + 1) {
        runs.add(lines[start] + (k == start ? "" : " to " + lines[k]));
        start = k + 1;
      }
    }
    return rows.isEmpty()
        ? List.of()
        : List.of(
            file
                + (lines.length == 1 ? ", line " : ", lines ")
                + RowFilter.some(runs.stream())
                + (rows.size() == 1 ? ": a number is" : ": numbers are")
                + " left out of the series, "
                + reason
                + ".");
  }
}
