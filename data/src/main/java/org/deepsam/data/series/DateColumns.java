package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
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
  private static final Pattern DAY_HEADING = Pattern.compile("(?i)day|dd|tag");
  private static final Pattern PLAIN_HEADING =
      Pattern.compile("(?i)(observation_)?dates?|datum|year");

  static boolean isHeading(String cell) {
    return DATE_HEADINGS.contains(Delimited.fold(cell))
        || YEAR_HEADING.matcher(cell).matches()
        || PLAIN_HEADING.matcher(cell).matches();
  }

  /** The columns that could hold dates, the likeliest first. The rows are a sample. */
  static List<DateColumns> candidates(Row headings, List<Row> rows, int values, Request request) {
    if (!request.date().isEmpty()) {
      List<Integer> named =
          request.date().stream().map(name -> RowFilter.column(headings, name)).toList();
      return List.of(
          new DateColumns(
              named, named.size() == 1 ? "" : mark(headings, rows, named.get(1), request)));
    }
    int width = rows.stream().mapToInt(Row::width).max().orElse(0);
    List<Integer> others = IntStream.range(0, width).filter(c -> c != values).boxed().toList();
    List<Integer> dated = others.stream().filter(c -> Column.of(rows, c).holdsDates()).toList();
    Function<Pattern, Stream<Integer>> headed =
        pattern -> others.stream().filter(c -> pattern.matcher(headings.cell(c)).matches());
    List<DateColumns> candidates = new ArrayList<>();
    DATE_HEADINGS.stream()
        .flatMap(name -> others.stream().filter(c -> headings.cell(c).equalsIgnoreCase(name)))
        .filter(c -> !isYears(rows, c))
        .forEach(c -> candidates.add(new DateColumns(List.of(c), "")));
    List<Integer> years =
        others.stream()
            .filter(c -> dated.contains(c) || isHeading(headings.cell(c)) || c < 2)
            .filter(c -> isYears(rows, c))
            .sorted(Comparator.comparing(c -> !YEAR_HEADING.matcher(headings.cell(c)).matches()))
            .toList();
    for (int year : years) {
      // A month or a day goes with the year that is nearest to it.
      Predicate<Integer> own =
          c -> years.stream().allMatch(other -> Math.abs(other - c) >= Math.abs(year - c));
      // Small numbers are months or quarters only under such a heading, or under none.
      Stream.of(
              headed.apply(MONTH_HEADING),
              headed.apply(QUARTER_HEADING),
              headed.apply(Pattern.compile("(?i)per(iode?)?")),
              Stream.of(year + 1, year - 1)
                  .filter(c -> others.contains(c) && couldBeUnheadedPeriods(headings, rows, c)))
          .flatMap(found -> found)
          .filter(own)
          .forEach(
              period ->
                  candidates.add(
                      new DateColumns(
                          Stream.concat(
                                  Stream.of(year, period),
                                  headed.apply(DAY_HEADING).filter(own).limit(1))
                              .toList(),
                          mark(headings, rows, period, request))));
    }
    // A column of numbers may only look like dates, so it counts last.
    Stream.of(
            dated.stream()
                .filter(
                    c ->
                        rows.stream()
                            .map(row -> row.cell(c))
                            .anyMatch(
                                cell -> !NumberStyle.isNumber(cell) && Dates.looksLikeOne(cell))),
            headed.apply(YEAR_HEADING),
            others.stream().filter(c -> isHeading(headings.cell(c))),
            dated.stream(),
            others.stream()
                .limit(headings.cell(0).matches("(?i)|index|id|obs|#|n|t|unnamed.*") ? 2 : 1)
                .filter(c -> !Column.of(rows, c).onlyResemblesYears()))
        .flatMap(found -> found)
        .forEach(c -> candidates.add(new DateColumns(List.of(c), "")));
    return candidates.stream().distinct().toList();
  }

  private static boolean couldBeUnheadedPeriods(Row headings, List<Row> rows, int column) {
    Column cells = Column.of(rows, column);
    return !cells.cells().isEmpty() && (headings.width() == 0 || !cells.holdsValues());
  }

  int first() {
    return columns.get(0);
  }

  /** Each column's heading, or its number if the heading would not identify it. */
  List<String> names(Row headings) {
    return columns.stream()
        .map(
            c ->
                headings.cell(c).isEmpty()
                        || headings.cells().stream()
                                .filter(headings.cell(c)::equalsIgnoreCase)
                                .count()
                            > 1
                    ? Integer.toString(c + 1)
                    : headings.cell(c))
        .toList();
  }

  /** As the key {@code date} would name them. */
  String setting() {
    return columns.size() == 1
        ? Integer.toString(first() + 1)
        : columns.stream().map(c -> c + 1).toList().toString();
  }

  /** It holds dates, or its heading says so even though they cannot be read. */
  boolean isCalendar(Row headings, List<Row> rows) {
    List<String> texts = texts(rows).stream().filter(text -> !text.isEmpty()).toList();
    if (columns.size() > 1) {
      return 2 * texts.stream().filter(Dates::looksLikeOne).count() > texts.size()
          && (isHeading(headings.cell(first())) || !Column.of(rows, first()).onlyResemblesYears());
    }
    String heading = headings.cell(first());
    return new Column(texts).holdsDates()
        || (isHeading(heading) && texts.stream().filter(Dates::looksLikeOne).distinct().count() > 1)
        || (PLAIN_HEADING.matcher(heading).matches() && texts.stream().distinct().count() > 1);
  }

  /** Whether this column only repeats the year of finer dates. */
  boolean isYearOf(DateColumns finer, List<Row> rows) {
    if (columns.size() > 1 || finer.equals(this) || !isYears(rows, first())) {
      return false;
    }
    List<String> years = texts(rows);
    List<String> dates = finer.texts(rows);
    return dates.stream().filter(Dates::looksLikeOne).distinct().count()
            > years.stream().distinct().count()
        && IntStream.range(0, rows.size())
            .allMatch(
                r ->
                    !Dates.looksLikeOne(years.get(r))
                        || dates.get(r).contains(whole(years.get(r))));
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
  boolean fits(List<Row> rows, int values) {
    List<String> dates = texts(rows);
    List<Integer> valued =
        IntStream.range(0, rows.size())
            .filter(r -> Values.isValue(rows.get(r).cell(values)))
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
