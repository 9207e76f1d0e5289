package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.data.table.NumberStyle;

/** Decides which dates belong to a series, where tables with their own dates stand side by side. */
final class OwnDates {
  private static final Pattern OF_PUBLICATION =
      Pattern.compile("(?is).*(vintage|releas|updat|realtime|publi|revis).*");

  /** So many numbers in the series' column may be notes or means, and not data. */
  private static final int LONGEST_NOTES = 3;

  private final Table table;
  private final Row headings;
  private final List<Row> sample;
  private final int values;
  private final List<DateColumns> rivals;
  private final int width;

  private OwnDates(
      Table table, Row headings, List<Row> sample, int values, List<DateColumns> rivals) {
    this.table = table;
    this.headings = headings;
    this.sample = sample;
    this.values = values;
    this.rivals = rivals;
    this.width = sample.stream().mapToInt(Row::width).max().orElse(0);
  }

  /** Empty if no dates belong to the series. */
  static Optional<DateColumns> find(Table table, Row headings, List<Row> rows, int values) {
    List<Row> sample = sample(rows, values);
    List<DateColumns> candidates =
        DateColumns.candidates(headings, sample, values, table.request());
    if (!table.request().date().isEmpty()) {
      return Optional.of(candidates.get(0));
    }
    List<DateColumns> rivals =
        candidates.stream()
            .filter(dates -> dates.isCalendar(headings, sample))
            .filter(dates -> !OF_PUBLICATION.matcher(headings.cell(dates.first())).matches())
            .filter(dates -> candidates.stream().noneMatch(other -> dates.isYearOf(other, sample)))
            .toList();
    return (rivals.isEmpty()
            ? candidates
            : new OwnDates(table, headings, sample, values, rivals).choose(rows))
        .stream().filter(dates -> dates.fits(sample, values)).findFirst();
  }

  /** The top rows, and the first that have values, since a series may begin far down. */
  private static List<Row> sample(List<Row> rows, int values) {
    List<Row> top = rows.subList(0, Math.min(rows.size(), Rows.TOP));
    // Words below a run of values and a blank line may head a table with other columns.
    int run = 0;
    for (int r = 0; r < top.size(); r++) {
      Row row = top.get(r);
      if (run > LONGEST_NOTES
          && row.line() > top.get(r - 1).line() + 1
          && !Values.isValue(row.cell(values))
          && !NumberStyle.isMissing(row.cell(values))) {
        return top.subList(0, r);
      }
      run += Values.isValue(row.cell(values)) ? 1 : 0;
    }
    return Stream.concat(
            top.stream(),
            rows.stream()
                .skip(top.size())
                .filter(row -> Values.isValue(row.cell(values)))
                .limit(
                    Rows.TOP
                        - top.stream().filter(row -> Values.isValue(row.cell(values))).count()))
        .toList();
  }

  /** The columns that could give the series' own dates, the best first. */
  private List<DateColumns> choose(List<Row> rows) {
    List<DateColumns> left = nearest(-1);
    List<DateColumns> right = nearest(1);
    if (left.isEmpty() || right.isEmpty()) {
      return left.isEmpty() ? right : left;
    }
    DateColumns before = left.get(0);
    DateColumns after = right.get(0);
    boolean cutLeft = IntStream.range(before.first(), values).anyMatch(this::isBlank);
    boolean cutRight = IntStream.range(values, after.first()).anyMatch(this::isBlank);
    if (cutLeft != cutRight) {
      return cutLeft ? right : left;
    }
    // Blocks put their dates all first or all last, which the outermost columns show.
    boolean datesFirst = endsInDates(-1);
    boolean datesLast = endsInDates(1);
    List<String> leftDates = before.texts(rows);
    List<String> rightDates = after.texts(rows);
    int onlyLeft = 0;
    int onlyRight = 0;
    boolean same = true;
    for (int r = 0; r < rows.size(); r++) {
      String one = leftDates.get(r);
      String other = rightDates.get(r);
      if (!one.equals(other) && Values.isValue(rows.get(r).cell(values))) {
        onlyLeft += other.isEmpty() ? 1 : 0;
        onlyRight += one.isEmpty() ? 1 : 0;
        same = same && Dates.beginTogether(one, other);
      }
    }
    boolean leftShort = onlyRight > LONGEST_NOTES;
    boolean rightShort = onlyLeft > LONGEST_NOTES;
    if (same || (!cutLeft && !leftShort && (datesFirst == datesLast ? rightShort : datesFirst))) {
      return left;
    }
    if (!cutLeft && !rightShort && (datesFirst == datesLast ? leftShort : datesLast)) {
      return right;
    }
    throw table
        .file()
        .error(
            "has different dates on both sides of the series, in column "
                + (before.first() + 1)
                + " and column "
                + (after.first() + 1)
                + ". Set "
                + table.request().key()
                + "date to "
                + before.setting()
                + " or to "
                + after.setting()
                + ".");
  }

  /** The nearest dates on one side, with any others that no series separates from them. */
  private List<DateColumns> nearest(int side) {
    List<Integer> group = new ArrayList<>();
    boolean between = false;
    for (int c = values + side; c >= 0 && c < width && !between; c += side) {
      if (isDates(c)) {
        group.add(c);
      } else if (!group.isEmpty()) {
        between = isSeries(c) || isBlank(c);
      }
    }
    // Between two series, the further dates of a group may be the other's.
    boolean shared = between;
    return rivals.stream()
        .filter(dates -> group.contains(dates.first()))
        .sorted(Comparator.comparing(dates -> shared && !dates.columns().contains(group.get(0))))
        .toList();
  }

  /** Whether dates, and not a series, come last on this side before a blank column or the edge. */
  private boolean endsInDates(int side) {
    boolean dates = false;
    for (int c = values + side; c >= 0 && c < width && !isBlank(c); c += side) {
      dates = isDates(c) || (dates && !isSeries(c));
    }
    return dates;
  }

  private boolean isDates(int column) {
    return rivals.stream().anyMatch(dates -> dates.columns().contains(column));
  }

  private boolean isSeries(int column) {
    Column cells = Column.of(sample, column);
    return cells.holdsValues() && !cells.countsRows();
  }

  private boolean isBlank(int column) {
    return column != values
        && headings.cell(column).isEmpty()
        && sample.stream().allMatch(row -> row.cell(column).isEmpty());
  }
}
