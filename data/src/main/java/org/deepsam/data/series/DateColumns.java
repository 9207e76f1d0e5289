package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.data.table.Delimited;
import org.deepsam.data.table.NumberStyle;

/** The one to three columns of a table that hold its dates. */
record DateColumns(List<Integer> columns, String periodMark) {
  private static final List<String> DATE_HEADINGS =
      List.of(
          "date",
          "observation_date",
          "time_period",
          "ref_date",
          "period",
          "time",
          "month",
          "quarter",
          "time period",
          "datum",
          "zeit");
  private static final Pattern YEAR_HEADING =
      Pattern.compile("(?i)years?|yr|yyyy|jahr|ann[ée]e|a[ñn]o|anno");
  private static final Pattern MONTH_HEADING =
      Pattern.compile("(?i)months?|mon?|mm?|mth|monat|mois|mes");
  private static final Pattern QUARTER_HEADING =
      Pattern.compile("(?i)quarters?|qtr?|q|qr|quartal|trimestre");
  private static final Pattern YEAR = Pattern.compile("[12]\\d{3}(\\.0+)?");
  private static final Pattern COUNT = Pattern.compile("\\d\\d?(\\.0+)?");
  private static final int MAX_COLUMN = 40;

  /** Empty if no column holds dates. The rows are the first few below the headings. */
  static Optional<DateColumns> find(Row headings, List<Row> rows, int values, Request request) {
    List<Integer> others =
        IntStream.range(0, Math.min(MAX_COLUMN, rows.stream().mapToInt(Row::width).max().orElse(0)))
            .filter(c -> c != values)
            .boxed()
            .toList();
    if (!request.date().isEmpty()) {
      List<Integer> named =
          request.date().stream().map(name -> RowFilter.column(headings, name)).toList();
      return Optional.of(
          new DateColumns(
              named, named.size() == 1 ? "" : mark(headings, rows, named.get(1), request)));
    }
    Function<Pattern, Stream<Integer>> headed =
        pattern -> others.stream().filter(c -> pattern.matcher(headings.cell(c)).matches());
    List<DateColumns> candidates = new ArrayList<>();
    DATE_HEADINGS.stream()
        .map(headings::find)
        .filter(others::contains)
        .filter(c -> !isYears(rows, c))
        .forEach(c -> candidates.add(new DateColumns(List.of(c), "")));
    for (int year :
        others.stream()
            .filter(c -> isYears(rows, c))
            .sorted(Comparator.comparing(c -> !YEAR_HEADING.matcher(headings.cell(c)).matches()))
            .toList()) {
      // Small numbers are months or quarters only under such a heading, or under none.
      Stream.of(
              headed.apply(MONTH_HEADING),
              headed.apply(QUARTER_HEADING),
              headed.apply(Pattern.compile("(?i)per(iode?)?")),
              Stream.of(year + 1, year - 1)
                  .filter(
                      c ->
                          others.contains(c)
                              && (headings.width() == 0
                                  || rows.stream()
                                      .noneMatch(row -> NumberStyle.isNumber(row.cell(c))))))
          .flatMap(found -> found)
          .forEach(
              period ->
                  candidates.add(
                      new DateColumns(
                          Stream.concat(
                                  Stream.of(year, period),
                                  headed.apply(Pattern.compile("(?i)day|dd|tag")))
                              .toList(),
                          mark(headings, rows, period, request))));
    }
    // A column of numbers may only look like dates, so it counts last, and only if it is headed so
    // or comes first.
    Predicate<Integer> numeric =
        c ->
            rows.stream()
                .allMatch(
                    row -> !Dates.looksLikeOne(row.cell(c)) || NumberStyle.isNumber(row.cell(c)));
    Stream.of(
            others.stream()
                .filter(numeric.negate())
                .filter(
                    c ->
                        rows.stream()
                                .map(row -> row.cell(c))
                                .filter(Dates::looksLikeOne)
                                .distinct()
                                .limit(2)
                                .count()
                            > 1),
            headed.apply(YEAR_HEADING),
            others.stream().filter(c -> DATE_HEADINGS.contains(Delimited.fold(headings.cell(c)))),
            others.stream()
                .limit(headings.cell(0).matches("(?i)|index|id|obs|#|n|t|unnamed.*") ? 2 : 1))
        .flatMap(found -> found)
        .forEach(c -> candidates.add(new DateColumns(List.of(c), "")));
    return candidates.stream().filter(candidate -> candidate.fits(rows, values)).findFirst();
  }

  private static boolean isYears(List<Row> rows, int column) {
    List<String> dates =
        rows.stream().map(row -> row.cell(column)).filter(Dates::looksLikeOne).toList();
    return !dates.isEmpty() && dates.stream().allMatch(cell -> YEAR.matcher(cell).matches());
  }

  /** What goes before a bare number in the second column: "m" or "q". */
  private static String mark(Row headings, List<Row> rows, int period, Request request) {
    if (MONTH_HEADING.matcher(headings.cell(period)).matches()) {
      return "m";
    }
    return QUARTER_HEADING.matcher(headings.cell(period)).matches()
            || (request.months() != 1
                && rows.stream()
                    .map(row -> row.cell(period))
                    .filter(cell -> COUNT.matcher(cell).matches())
                    .allMatch(cell -> Double.parseDouble(cell) <= 4))
        ? "q"
        : "m";
  }

  /** Most rows that have a value have a date. */
  private boolean fits(List<Row> rows, int values) {
    List<String> dates = texts(rows);
    List<Integer> valued =
        IntStream.range(0, rows.size())
            .filter(r -> NumberStyle.isNumber(rows.get(r).cell(values)))
            .boxed()
            .toList();
    long dated = valued.stream().filter(r -> Dates.looksLikeOne(dates.get(r))).count();
    return valued.isEmpty()
        ? dates.stream().filter(Dates::looksLikeOne).count() > 1
        : dated > 0 && 2 * dated >= valued.size();
  }

  /** Each row's date as one text. A year that is written once serves the rows below it. */
  List<String> texts(List<Row> rows) {
    List<String> texts = new ArrayList<>();
    String year = "";
    for (Row row : rows) {
      String first = row.cell(columns.get(0));
      if (columns.size() == 1) {
        texts.add(first);
        continue;
      }
      String period = row.cell(columns.get(1));
      year = first.isEmpty() && !period.isEmpty() ? year : whole(first);
      texts.add(
          (year
                  + " "
                  + (COUNT.matcher(period).matches() ? periodMark + whole(period) : period)
                  + (columns.size() > 2 ? "-" + whole(row.cell(columns.get(2))) : ""))
              .strip()
              .replaceFirst(" m(?=\\d+-)", "-"));
    }
    return texts;
  }

  private static String whole(String number) {
    return number.contains(".") ? number.replaceFirst("\\.0+$", "") : number;
  }
}
