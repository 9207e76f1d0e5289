package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.deepsam.data.table.NumberStyle;

/** The BEA's layout: a row of years and a row of quarters or months, then a row for each series. */
final class YearsAbovePeriods {
  private static final Pattern YEAR = Pattern.compile("[12]\\d{3}");
  private static final Pattern WHOLE_YEAR =
      Pattern.compile("(?i)|a|year|annual.*|total|av(g|erage)\\.?");
  private static final Pattern FLAG = Pattern.compile("(?<=[\\dIV. ])[pr]$");

  private YearsAbovePeriods() {}

  static Optional<Cells> read(Table table) {
    return DatesAcross.read(table, YearsAbovePeriods::header);
  }

  /** The two rows may come in either order. */
  static Optional<DatesAcross.Header> header(Table table, int r) {
    if (r + 1 >= table.rows().size()) {
      return Optional.empty();
    }
    Row upper = table.rows().get(r);
    Row lower = table.rows().get(r + 1);
    return join(table, upper, lower)
        .or(() -> join(table, lower, upper))
        .map(
            dates ->
                new DatesAcross.Header(
                    new Row(
                        upper.line(),
                        IntStream.range(0, Math.max(upper.cells().size(), lower.cells().size()))
                            .mapToObj(
                                c ->
                                    dates.getOrDefault(
                                        c, lower.cell(c).isEmpty() ? upper.cell(c) : lower.cell(c)))
                            .toList(),
                        false),
                    List.copyOf(dates.keySet()),
                    r + 1,
                    "dates across lines " + upper.line() + " and " + lower.line()));
  }

  /** The dates by column. A year that is written once serves the columns to its right. */
  private static Optional<Map<Integer, String>> join(Table table, Row years, Row periods) {
    List<Integer> written =
        IntStream.range(1, years.width())
            .filter(c -> YEAR.matcher(Dates.bare(years.cell(c))).matches())
            .boxed()
            .toList();
    if (written.isEmpty()
        || IntStream.range(written.get(0), years.width())
                .filter(c -> NumberStyle.isNumber(years.cell(c)))
                .count()
            > written.size()) {
      return Optional.empty();
    }
    boolean quarters =
        periods.cells().stream()
            .skip(written.get(0))
            .noneMatch(cell -> cell.matches("0?[5-9]|1[012]"));
    Map<Integer, String> dates = new TreeMap<>();
    List<Integer> months = new ArrayList<>();
    Set<String> divided = new HashSet<>();
    String year = "";
    for (int c = written.get(0); c < Math.max(years.width(), periods.width()); c++) {
      year = years.cell(c).isEmpty() ? year : Dates.bare(years.cell(c));
      String period = periods.cell(c);
      if (!YEAR.matcher(year).matches() || (period.isEmpty() && years.cell(c).isEmpty())) {
        continue;
      }
      Optional<String> date = date(year, period, quarters);
      if (date.isPresent()) {
        months.add(Dates.parse(date.get(), false).month());
        divided.add(year);
      } else if (NumberStyle.isNumber(period)) {
        return Optional.empty();
      }
      dates.put(c, date.orElse(WHOLE_YEAR.matcher(period).matches() ? year : year + " " + period));
    }
    // With one period for each year, the second row could be a series of small numbers.
    if (months.size() < 3 || months.size() == divided.size()) {
      return Optional.empty();
    }
    int direction = Integer.signum(months.get(1) - months.get(0));
    if (date("2000", periods.cell(written.get(0) - 1).replaceFirst("^\\d+$", ""), quarters)
            .isPresent()
        || IntStream.range(1, months.size())
            .anyMatch(k -> (months.get(k) - months.get(k - 1)) * direction <= 0)) {
      throw table.error(
          years,
          "the years and the periods of line "
              + periods.line()
              + " do not give dates in order. Write each year above the first of its periods.");
    }
    return Optional.of(dates);
  }

  private static Optional<String> date(String year, String period, boolean quarters) {
    String bare = Dates.bare(FLAG.matcher(period).replaceFirst(""));
    return Optional.of(
            year + " " + (bare.matches("0?[1-9]|1[012]") ? quarters ? "q" : "m" : "") + bare)
        .filter(date -> Dates.tryParse(date).filter(span -> span.length() < 12).isPresent());
  }
}
