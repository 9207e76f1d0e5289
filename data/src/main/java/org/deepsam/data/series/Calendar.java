package org.deepsam.data.series;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.InputFile;

/** Reads all of a series' dates together, since one alone may be ambiguous. */
final class Calendar {
  private static final Pattern YEAR_AND_COUNT = Pattern.compile("([12]\\d{3})([-:./ ]?)(\\d\\d?)");
  private static final Pattern DAY_OR_MONTH_FIRST = Pattern.compile("\\d\\d?[-/.] ?\\d\\d?[-/.].*");

  private final InputFile file;
  private final Request request;
  private final List<Cells.Entry> entries;
  private final Consumer<String> warn;

  private Calendar(
      InputFile file, Request request, List<Cells.Entry> entries, Consumer<String> warn) {
    this.file = file;
    this.request = request;
    this.entries = entries;
    this.warn = warn;
  }

  static List<Dates.Span> spans(
      InputFile file, Request request, List<Cells.Entry> entries, Consumer<String> warn) {
    Calendar calendar = new Calendar(file, request, entries, warn);
    return calendar.inTimeZone(
        calendar.inEitherOrder(
            DecimalYears.complete(
                calendar.withCounts(
                    calendar.withCenturies(
                        entries.stream().map(entry -> Dates.bare(entry.date())).toList())))));
  }

  private List<String> withCenturies(List<String> texts) {
    if (texts.stream().noneMatch(TwoDigitYears::matches)) {
      return texts;
    }
    List<String> complete =
        TwoDigitYears.complete(texts, LocalDate.now(ZoneOffset.UTC).getYear() + 1);
    warn.accept(
        file
            + " has years of two digits, so \""
            + entries.get(0).date()
            + "\" is read as "
            + complete.get(0)
            + ". Four digits would leave no doubt.");
    return complete;
  }

  /** 2011:01 is a quarter if no year goes past 4, and 2011.01 a month if it is no decimal year. */
  private List<String> withCounts(List<String> texts) {
    List<Matcher> parts =
        texts.stream().map(YEAR_AND_COUNT::matcher).takeWhile(Matcher::matches).toList();
    if (parts.size() < texts.size()) {
      return texts;
    }
    Set<String> counts = parts.stream().map(part -> part.group(3)).collect(Collectors.toSet());
    boolean dotted = parts.get(0).group(2).equals(".");
    boolean severalYears = parts.stream().map(part -> part.group(1)).distinct().count() > 1;
    if (request.months() != 1
        && counts.stream().allMatch(count -> count.matches("0?[1-4]"))
        && (request.months() == 3 || (severalYears && counts.size() > 2))) {
      if (request.months() != 3
          && parts.get(0).group(2).matches("[-/]")
          && counts.stream().anyMatch(count -> count.length() > 1)) {
        throw file.error(
            "has dates such as "
                + entries.get(0).date()
                + " that never pass 04, and could be quarters or months. Set "
                + request.key()
                + "frequency to quarterly or monthly.");
      }
      return parts.stream().map(part -> part.group(1) + "q" + part.group(3)).toList();
    }
    // A spreadsheet drops the zero of October's .10.
    boolean months =
        dotted
            && counts.containsAll(List.of("01", "02"))
            && counts.size() > 4
            && counts.stream().allMatch(count -> count.matches("0[1-9]|1[012]?"));
    return months
        ? parts.stream()
            .map(part -> part.group(1) + "-" + StringUtils.rightPad(part.group(3), 2, '0'))
            .toList()
        : texts;
  }

  /**
   * 01/02/1951 is read in the order that gives real dates, or failing that, each row its own month.
   */
  private List<Dates.Span> inEitherOrder(List<String> texts) {
    if (request.dayFirst() != null
        || texts.stream().noneMatch(text -> DAY_OR_MONTH_FIRST.matcher(text).matches())) {
      return parse(texts, Boolean.TRUE.equals(request.dayFirst()));
    }
    Set<List<Dates.Span>> readings = new HashSet<>();
    List<BadInputException> problems = new ArrayList<>();
    for (boolean dayFirst : new boolean[] {false, true}) {
      try {
        readings.add(parse(texts, dayFirst));
      } catch (BadInputException e) {
        problems.add(e);
      }
    }
    List<List<Dates.Span>> monthly =
        readings.stream()
            .filter(
                spans ->
                    spans.stream().map(Dates.Span::month).distinct().count()
                        == spans.stream().distinct().count())
            .toList();
    if (readings.size() > 1
        && monthly.size() != 1
        && readings.stream()
                .map(spans -> spans.stream().map(Dates.Span::month).toList())
                .distinct()
                .count()
            > 1) {
      throw file.error(
          "has dates such as "
              + entries.get(entries.size() - 1).date()
              + " that could be day-first or month-first. Set "
              + request.key()
              + "date-order to one of those words.");
    }
    return Stream.concat(monthly.stream(), readings.stream())
        .findFirst()
        .orElseThrow(() -> problems.get(0));
  }

  private List<Dates.Span> parse(List<String> texts, boolean dayFirst) {
    Map<String, Dates.Span> known = new HashMap<>();
    return IntStream.range(0, texts.size())
        .mapToObj(
            k -> {
              try {
                return known.computeIfAbsent(texts.get(k), text -> Dates.parse(text, dayFirst));
              } catch (IllegalArgumentException e) {
                throw SeriesFile.error(
                    file,
                    entries.get(k).row(),
                    "the date \"" + entries.get(k).date() + "\" " + e.getMessage());
              }
            })
        .toList();
  }

  /** East of Greenwich, the midnight that begins a month is written in UTC as the month before. */
  private List<Dates.Span> inTimeZone(List<Dates.Span> spans) {
    boolean monthly = spans.stream().allMatch(span -> span.day() <= 1 || span.day() >= 28);
    return IntStream.range(0, spans.size())
        .mapToObj(
            k -> {
              Dates.Span span = spans.get(k);
              if (entries.get(k).date().indexOf(':') < 0) {
                return span;
              }
              Matcher time =
                  Dates.TIME_OF_DAY.matcher(entries.get(k).date().toLowerCase(Locale.ROOT));
              if (span.day() == 0
                  || !time.find()
                  || !Objects.toString(time.group("zone"), "z").matches("z|utc|gmt|\\+00(:?00)?")) {
                return span;
              }
              int hour = Integer.parseInt(time.group("hour"));
              int minute = Integer.parseInt(time.group("minute"));
              LocalDateTime moment =
                  LocalDate.of(span.month() / 12, span.month() % 12 + 1, 1)
                      .atStartOfDay()
                      .plusDays(span.day() - 1L)
                      .plusMinutes(60L * hour + minute);
              ZoneId zone = request.zone();
              if (zone != null) {
                return Dates.of(
                    moment.atOffset(ZoneOffset.UTC).atZoneSameInstant(zone).toLocalDate());
              }
              if (hour >= 10
                  && minute % 15 == 0
                  && moment.plusDays(1).getDayOfMonth() == 1
                  && (monthly || time.group("zone") != null)) {
                throw SeriesFile.error(
                    file,
                    entries.get(k).row(),
                    "the date \""
                        + entries.get(k).date()
                        + "\" could be the local midnight that begins the next month. Set "
                        + request.key()
                        + "time-zone to where the data are from, such as Europe/Berlin, or to UTC"
                        + " to take the dates as written.");
              }
              return span;
            })
        .toList();
  }
}
