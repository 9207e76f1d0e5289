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

  private YearsDown() {}

  static Optional<Cells> read(Table table) {
    return table.rows().stream()
        .limit(table.headerRows())
        .filter(row -> !partsOfYear(row).isEmpty())
        .findFirst()
        .filter(header -> table.nameIn(header) <= 0)
        .map(header -> cells(table))
        .filter(cells -> !cells.entries().isEmpty());
  }

  /** By column, if the row heads all twelve months or all four quarters. */
  private static Map<Integer, String> partsOfYear(Row row) {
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
  private static Cells cells(Table table) {
    InputFile file = table.file();
    Request request = table.request();
    List<Row> rows = table.rows();
    List<Row> yearless = new ArrayList<>();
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
        table.requireUnsplit(row, header.cells().size(), Collections.max(parts.keySet()));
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
      } else if (parts.keySet().stream().anyMatch(c -> Values.isValue(row.cell(c)))
          && row.width() > 2) {
        if (inNamed || chosen.isEmpty()) {
          yearless.add(row);
        }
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
    RowFilter.requireOneSeries(file, header, kept, parts.keySet(), request);
    List<Cells.Entry> entries = new ArrayList<>();
    for (Row row : kept) {
      Map<Integer, String> own = Objects.requireNonNull(partsOf.get(row));
      own.forEach(
          (c, part) ->
              entries.add(new Cells.Entry(year(row, own).orElseThrow() + part, row.cell(c), row)));
    }
    String layout = "years down and " + (parts.size() == 12 ? "months" : "quarters") + " across";
    List<String> warnings =
        new ArrayList<>(UnusedRows.warning(file, yearless, "for want of a year"));
    for (Row row : yearless) {
      if (StringUtils.containsAny(row.cell(0), "0123456789")
          && !row.comment()
          && !kept.isEmpty()
          && row.line() > kept.get(0).line()
          && row.line() < kept.get(kept.size() - 1).line()) {
        throw table.error(row, "\"" + row.cell(0) + "\" is not a year");
      }
    }
    if (name != null && chosen.isEmpty() && request.where().isEmpty()) {
      warnings.add(
          file
              + " has "
              + layout
              + ", and does not name "
              + name
              + ". Its one series is used; remove "
              + request.key()
              + "column to confirm.");
    }
    return new Cells(layout, List.of(), entries, header, parts.keySet(), warnings);
  }

  private static Optional<String> year(Row row, Map<Integer, String> parts) {
    return row.cells().stream()
        .limit(parts.isEmpty() ? 0 : Collections.min(parts.keySet()))
        .map(Dates::bare)
        .filter(cell -> YEAR.matcher(cell).matches())
        .reduce((first, last) -> last);
  }
}
