package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;

/** The layout with months or quarters in the header, and a row for each year. */
final class YearsDown {
  private static final Pattern YEAR = Pattern.compile("[12]\\d{3}");

  private final InputFile file;
  private final Request request;

  YearsDown(InputFile file, Request request) {
    this.file = file;
    this.request = request;
  }

  /** By column, if the row heads all twelve months or all four quarters. */
  static Map<Integer, String> partsOfYear(Row row) {
    for (int count :
        row.width() < 4 || row.width() > 100 || NumberStyle.isNumber(row.cell(0))
            ? new int[0]
            : new int[] {12, 4}) {
      Map<Integer, String> parts = new TreeMap<>();
      for (int c = 0; c < row.width(); c++) {
        String cell = row.cell(c).toLowerCase(Locale.ROOT).replaceAll("[. ]", "");
        int number =
            count == 12 && Dates.month(cell) > 0
                ? Dates.month(cell)
                : cell.matches(count == 12 ? "m?(0?[1-9]|1[012])" : "(q|qtr|quarter)0?[1-4]")
                    ? Integer.parseInt(cell.replaceAll("\\D", ""))
                    : List.of("i", "ii", "iii", "iv").indexOf(count == 4 ? cell : "") + 1;
        if (number == parts.size() + 1) {
          parts.put(c, (count == 12 ? "M" : "Q") + number);
        }
      }
      if (parts.size() == count && !Dates.looksLikeOne(row.cell(0))) {
        return parts;
      }
    }
    return Map.of();
  }

  /** A file may hold several such tables, each below the notes that name its series. */
  Cells read(List<Row> rows) {

    String name = request.column();
    Row header = rows.get(0);
    Map<Integer, String> parts = Map.of();

    Set<Row> chosen = new HashSet<>();
    Map<Row, Map<Integer, String>> partsOf = new LinkedHashMap<>();
    boolean inNamed = false;
    boolean inNotes = true;
    for (Row row : rows) {
      Optional<String> year = year(row, parts);
      if (year.isPresent() && !row.comment()) {
        SeriesFile.requireHeadings(file, header, row);
        inNotes = false;
        partsOf.put(row, parts);
        if (inNamed
            || (name != null
                && row.cells().stream()
                    .limit(Collections.min(parts.keySet()))
                    .anyMatch(name::equalsIgnoreCase))) {
          chosen.add(row);
        }
      } else if (!partsOfYear(row).isEmpty()) {
        header = row;
        parts = partsOfYear(row);
      } else if (!inNotes
          && parts.keySet().stream().filter(c -> NumberStyle.isNumber(row.cell(c))).count() > 2
          && StringUtils.containsAny(row.cell(0), "0123456789")) {
        throw SeriesFile.error(file, row, "\"" + row.cell(0) + "\" is not a year");
      } else {
        inNamed =
            (inNotes && inNamed)
                || (name != null
                    && row.cells().stream()
                        .flatMap(
                            cell ->
                                Stream.concat(
                                    Stream.of(cell), Arrays.stream(cell.split("[\\s:]+", -1))))
                        .anyMatch(name::equalsIgnoreCase));
        inNotes = true;
      }
    }
    List<Row> kept =
        RowFilter.apply(
            file,
            header,
            partsOf.keySet().stream()
                .filter(row -> chosen.isEmpty() || chosen.contains(row))
                .toList(),
            request);
    RowFilter.requireOneSeries(file, header, kept, request);
    List<Cells.Entry> entries = new ArrayList<>();
    for (Row row : kept) {
      Map<Integer, String> own = Objects.requireNonNull(partsOf.get(row));
      own.forEach(
          (c, part) ->
              entries.add(new Cells.Entry(year(row, own).orElseThrow() + part, row.cell(c), row)));
    }
    String layout = "years down and " + (parts.size() == 12 ? "months" : "quarters") + " across";
    return new Cells(
        layout,
        List.of(),
        entries,
        header,
        parts.keySet(),
        name == null || !chosen.isEmpty() || !request.where().isEmpty()
            ? List.of()
            : List.of(
                file
                    + " has "
                    + layout
                    + ", and does not name "
                    + name
                    + ". Its one series is used; remove "
                    + request.key()
                    + "column to confirm."));
  }

  private static Optional<String> year(Row row, Map<Integer, String> parts) {
    return row.cells().stream()
        .limit(parts.isEmpty() ? 0 : Collections.min(parts.keySet()))
        .map(Dates::bare)
        .filter(cell -> YEAR.matcher(cell).matches())
        .reduce((first, last) -> last);
  }
}
