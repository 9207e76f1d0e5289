package org.deepsam.data.series;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.NoSuchTableException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A known series among decoys, in random layouts, comes back whole or is refused. */
class RandomLayoutsTest {
  private static final int FILES = 150;

  enum Shape {
    DATES_FIRST,
    DATES_LAST,
    CODE_ABOVE_PAIR,
    DATES_ACROSS,
    YEARS_ABOVE_PERIODS,
    YEARS_DOWN,
    STACKED,
    UNDATED
  }

  /** Its periods are counted from the year zero. */
  private record Known(String name, int months, int first, double[] values) {
    int year(int t) {
      return (first + t) * months / 12;
    }

    int part(int t) {
      return (first + t) % (12 / months) + 1;
    }

    LocalDate day(int t) {
      return LocalDate.of(year(t), (part(t) - 1) * months + 1, 1);
    }

    String partName(int t) {
      return months == 3 ? "Q" + part(t) : format("MMM", day(t));
    }

    TimeSeries series() {
      NavigableMap<Integer, Double> byPeriod = new TreeMap<>();
      IntStream.range(0, values.length).forEach(t -> byPeriod.put(first + t, values[t]));
      return new TimeSeries(months, byPeriod);
    }
  }

  private final Random random = new Random(26);
  private char delimiter;
  private boolean decimalComma;

  @ParameterizedTest
  @EnumSource
  void theSeriesComesBackOrIsRefused(Shape shape) {
    List<String> refusals = new ArrayList<>();
    for (int k = 0; k < FILES; k++) {
      delimiter = pick(',', ';', '\t', '|');
      decimalComma = delimiter == ';' && random.nextBoolean();
      Known known =
          series(
              "U",
              shape == Shape.YEARS_DOWN || shape == Shape.YEARS_ABOVE_PERIODS
                  ? pick(1, 3)
                  : pick(1, 3, 12));
      String text = text(rows(shape, known));
      try {
        SeriesFile.Reading reading =
            shape == Shape.UNDATED
                ? Texts.read(text, "U", known.months, known.day(0).toString())
                : Texts.read(text, "U");
        assertThat(reading.series()).as(text).isEqualTo(known.series());
      } catch (BadInputException | NoSuchTableException e) {
        refusals.add(e.getMessage() + "\n" + text.substring(0, Math.min(300, text.length())));
      }
    }
    assertThat(refusals).hasSizeLessThan(FILES / 10);
  }

  private List<List<String>> rows(Shape shape, Known known) {
    return switch (shape) {
      case DATES_FIRST, DATES_LAST, CODE_ABOVE_PAIR -> sideBySide(shape, known);
      case DATES_ACROSS, YEARS_ABOVE_PERIODS ->
          stack(across(shape, known), across(shape, series("X", known.months)));
      case YEARS_DOWN -> stack(yearsDown(known), yearsDown(series("X", known.months)));
      case STACKED ->
          stack(
              transpose(block(Shape.DATES_FIRST, known)),
              transpose(block(Shape.DATES_FIRST, series("X", known.months))));
      case UNDATED -> transpose(withDecoys(known));
    };
  }

  /** Some have values that could be taken for years. */
  private Known series(String name, int months) {
    return like(
        name,
        new Known(
            name,
            months,
            (1950 + random.nextInt(30)) * 12 / months + random.nextInt(12 / months),
            new double[26 + random.nextInt(20)]));
  }

  private Known like(String name, Known dates) {
    int level = pick(0, 0, 1900);
    double[] values = new double[dates.values.length];
    Arrays.setAll(
        values,
        t -> level == 0 ? (100 + random.nextInt(700)) / 100.0 : level + random.nextInt(400) / 4.0);
    return new Known(name, dates.months, dates.first, values);
  }

  private List<List<String>> sideBySide(Shape shape, Known known) {
    List<Known> all = new ArrayList<>(List.of(known));
    IntStream.range(0, random.nextInt(3)).forEach(k -> all.add(series("X" + k, pick(1, 3, 12))));
    Collections.shuffle(all, random);
    boolean spaced = random.nextBoolean();
    List<List<String>> columns = new ArrayList<>();
    for (Known one : all) {
      columns.addAll(block(shape, one));
      if (spaced) {
        columns.add(List.of());
      }
    }
    return transpose(columns);
  }

  /** Columns, each with its heading. */
  private List<List<String>> block(Shape shape, Known known) {
    IntFunction<String> date = spelling(known);
    if (shape == Shape.CODE_ABOVE_PAIR) {
      return List.of(
          cells(known, date, known.name, "lin", "01/01/1900", "date"),
          cells(known, t -> number(known, t), "", "Percent", "1950-01-01 to 2020-01-01", "value"));
    }
    List<List<String>> dates =
        known.months < 12 && random.nextInt(4) == 0
            ? List.of(
                cells(known, t -> "" + known.year(t), "year"),
                cells(known, t -> "" + known.part(t), known.months == 3 ? "quarter" : "month"))
            : List.of(cells(known, date, pick("date", "date", "", "Year", "Series ID", "when")));
    List<List<String>> columns = withDecoys(known);
    if (random.nextInt(3) == 0 && shape == Shape.DATES_FIRST && dates.size() == 1) {
      dates.get(0).addAll(List.of("", pick("Mean", "1960-1970", "Latest")));
      columns.forEach(column -> column.addAll(List.of("", "4")));
    }
    columns.addAll(shape == Shape.DATES_FIRST ? 0 : columns.size(), dates);
    return columns;
  }

  private List<List<String>> withDecoys(Known known) {
    List<List<String>> columns = new ArrayList<>();
    for (int k = random.nextInt(3); k >= 0; k--) {
      Known one = k == 0 ? known : like(known.name + "_" + k, known);
      columns.add(cells(one, t -> number(one, t), one.name));
    }
    Collections.shuffle(columns, random);
    return columns;
  }

  private List<List<String>> across(Shape shape, Known known) {
    boolean once = random.nextBoolean();
    List<List<String>> rows = new ArrayList<>();
    if (shape == Shape.DATES_ACROSS) {
      rows.add(cells(known, spelling(known), "name"));
    } else {
      rows.add(
          cells(known, t -> once && t > 0 && known.part(t) > 1 ? "" : "" + known.year(t), "name"));
      rows.add(cells(known, random.nextBoolean() ? known::partName : t -> "" + known.part(t), ""));
    }
    rows.addAll(withDecoys(known));
    return rows;
  }

  private List<List<String>> yearsDown(Known known) {
    int parts = 12 / known.months;
    int start = 1 - known.part(0);
    List<List<String>> rows = new ArrayList<>(List.of(List.of("Series Id:", known.name)));
    rows.add(
        Stream.concat(
                Stream.of("Year"), IntStream.range(start, start + parts).mapToObj(known::partName))
            .toList());
    for (int t = start; t < known.values.length; t += parts) {
      rows.add(
          Stream.concat(
                  Stream.of("" + known.year(t)),
                  IntStream.range(t, t + parts)
                      .mapToObj(s -> s < 0 || s >= known.values.length ? "" : number(known, s)))
              .toList());
    }
    return rows;
  }

  private List<List<String>> stack(List<List<String>> own, List<List<String>> decoy) {
    return this.<List<List<List<String>>>>pick(
            List.of(own), List.of(own, decoy), List.of(decoy, own))
        .stream()
        .flatMap(table -> Stream.concat(table.stream(), Stream.of(List.<String>of())))
        .toList();
  }

  private IntFunction<String> spelling(Known known) {
    double shift = pick(0.0, 0.5);
    int digits = pick(3, 4, 8);
    String day =
        pick(
            "yyyy-MM-dd", "M/d/yyyy", "dd.MM.yyyy", "yyyy-MM", "MMM yyyy", "yyyy'M'MM", "yyyyMMdd");
    String quarter = pick("yyyy'Q'Q", "yyyy:'Q'Q", "'Q'Q yyyy", "yyyy'q'Q");
    return switch (random.nextInt(3)) {
      case 0 ->
          t ->
              BigDecimal.valueOf((known.first + t + shift) * known.months / 12)
                  .setScale(digits, RoundingMode.HALF_UP)
                  .stripTrailingZeros()
                  .toPlainString();
      case 1 -> t -> format(day, known.day(t));
      default ->
          t ->
              format(
                  known.months == 12 ? "yyyy" : known.months == 3 ? quarter : "yyyy-MM",
                  known.day(t));
    };
  }

  private static String format(String pattern, LocalDate day) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(day);
  }

  private String number(Known known, int t) {
    return Double.toString(known.values[t]).replace('.', decimalComma ? ',' : '.');
  }

  private static List<String> cells(Known known, IntFunction<String> cell, String... headings) {
    List<String> cells = new ArrayList<>(List.of(headings));
    IntStream.range(0, known.values.length).mapToObj(cell).forEach(cells::add);
    return cells;
  }

  private static List<List<String>> transpose(List<List<String>> columns) {
    return IntStream.range(0, columns.stream().mapToInt(List::size).max().orElseThrow())
        .mapToObj(
            r -> columns.stream().map(column -> r < column.size() ? column.get(r) : "").toList())
        .toList();
  }

  private String text(List<List<String>> rows) {
    String quote = pick("", "", "\"");
    String end = pick("\n", "\r\n");
    return pick("", "Table 1" + end + end)
        + rows.stream()
            .map(
                row ->
                    row.stream()
                        .map(cell -> quote + cell + quote)
                        .collect(Collectors.joining("" + delimiter)))
            .collect(Collectors.joining(end, "", end))
        + pick("", "Source: invented" + end);
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
