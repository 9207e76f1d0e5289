package org.deepsam.data.series;

import com.typesafe.config.ConfigUtil;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;

/** Keeps the rows that the key {@code where} asks for. */
final class RowFilter {
  /**
   * Rows that differ under such a heading belong to different series, even if their dates never
   * meet.
   */
  private static final Pattern IDENTIFIER =
      Pattern.compile(
          "(?i)geo|country|location|ref_area|region|state|iso3?|series[ _]?(id|code)|vector");

  private static final int SHOWN = 8;

  private RowFilter() {}

  static List<Row> apply(InputFile file, Row headings, List<Row> rows, Request request) {
    List<Row> kept = rows;
    for (Map.Entry<String, String> wanted : request.where().entrySet()) {
      Function<Row, String> field = field(file, headings, wanted.getKey(), request);
      List<Row> before = kept;
      kept = before.stream().filter(row -> field.apply(row).equals(wanted.getValue())).toList();
      kept =
          kept.isEmpty()
              ? before.stream()
                  .filter(row -> field.apply(row).equalsIgnoreCase(wanted.getValue()))
                  .toList()
              : kept;
      if (kept.isEmpty()) {
        throw file.error(
            "has no row left with "
                + setting(request, wanted.getKey(), wanted.getValue())
                + ". That column holds "
                + some(before.stream().map(field))
                + ".");
      }
    }
    return kept;
  }

  /** A column by heading or number, or one part of a heading such as Eurostat's "unit,geo\time". */
  private static Function<Row, String> field(
      InputFile file, Row headings, String name, Request request) {
    int column = column(headings, name);
    if (column >= 0) {
      return row -> row.cell(column);
    }
    for (int c = 0; c < headings.width(); c++) {
      int whole = c;
      int part = new Row(0, List.of(headings.cell(c).split("[,\\\\]", -1)), false).find(name);
      if (part >= 0) {
        return row -> new Row(0, List.of(row.cell(whole).split(",", -1)), false).cell(part);
      }
    }
    throw file.error(
        "has no column "
            + name
            + ", which "
            + request.key()
            + "where names. Its columns are "
            + some(headings.cells().stream())
            + ".");
  }

  /** By its heading, or else by its number. It is −1 if there is none. */
  static int column(Row headings, String name) {
    return headings.find(name) < 0 && name.matches("[1-9]\\d{0,3}")
        ? Integer.parseInt(name) - 1
        : headings.find(name);
  }

  /** The columns of dates and values are {@code taken}, whatever their headings. */
  static void requireOneSeries(
      InputFile file, Row headings, List<Row> rows, Set<Integer> taken, Request request) {
    for (int c = 0; c < headings.width(); c++) {
      int column = c;
      if (IDENTIFIER.matcher(headings.cell(c)).matches()
          && !taken.contains(c)
          && rows.stream()
                  .map(row -> row.cell(column))
                  .filter(cell -> !cell.isEmpty() && !NumberStyle.isNumber(cell))
                  .distinct()
                  .limit(2)
                  .count()
              > 1) {
        throw file.error(
            "is a long table of several series: its column "
                + headings.cell(c)
                + " holds "
                + some(rows.stream().map(row -> row.cell(column)))
                + ". Choose one, as with "
                + setting(request, headings.cell(c), rows.get(0).cell(c))
                + ".");
      }
    }
  }

  static String setting(Request request, String heading, String value) {
    return request.key()
        + "where."
        + ConfigUtil.joinPath(heading)
        + " = "
        + ConfigUtil.quoteString(value);
  }

  /** The first few different ones. */
  static String some(Stream<String> texts) {
    List<String> first =
        texts
            .filter(text -> !text.isEmpty())
            .distinct()
            .limit(SHOWN + 1)
            .map(text -> StringUtils.abbreviate(text, 40))
            .toList();
    return String.join(", ", first.subList(0, Math.min(SHOWN, first.size())))
        + (first.size() > SHOWN ? " and more" : "");
  }
}
