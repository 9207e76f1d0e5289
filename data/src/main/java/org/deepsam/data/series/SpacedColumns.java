package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.data.table.NumberStyle;

/**
 * Cuts a text whose columns are separated by spaces. Blank cells and headings of several words show
 * only by their positions.
 */
final class SpacedColumns {
  private static final Pattern WORD =
      Pattern.compile(
          "\"[^\"]*\"|[-\\d.,:]+ \\(?[bdefprsu]{1,2}\\)?(?= |$)|\\d{4}-\\d\\d-\\d\\d"
              + " \\d\\d?:\\d\\d\\S*|\\S+");

  /** Stands in every cell of a row whose cells cannot be told apart. */
  static final String UNPLACED = "(a blank cell, in a row that is not aligned)";

  private record Word(String text, int start, int end) {
    int distanceTo(Word column) {
      return Math.max(column.start - end, start - column.end);
    }
  }

  private SpacedColumns() {}

  static List<Row> split(String text, int most) {
    List<String> lines = text.lines().limit(most).toList();
    List<List<Word>> words = lines.stream().map(SpacedColumns::words).toList();
    List<Boolean> data =
        IntStream.range(0, lines.size())
            .mapToObj(k -> !isComment(lines.get(k)) && isData(words.get(k)))
            .toList();
    int count =
        IntStream.range(0, lines.size())
            .filter(data::get)
            .map(k -> words.get(k).size())
            .max()
            .orElse(0);
    List<List<Word>> full =
        IntStream.range(0, lines.size())
            .filter(k -> data.get(k) && words.get(k).size() == count)
            .mapToObj(words::get)
            .toList();
    List<Word> columns =
        IntStream.range(0, count)
            .mapToObj(
                c ->
                    new Word(
                        "",
                        full.stream().mapToInt(row -> row.get(c).start).min().orElseThrow(),
                        full.stream().mapToInt(row -> row.get(c).end).max().orElseThrow()))
            .toList();
    boolean single = full.stream().allMatch(SpacedColumns::isSingleSpaced);
    boolean aligned =
        !single
            && IntStream.range(1, count)
                .allMatch(c -> columns.get(c - 1).end < columns.get(c).start);
    List<Row> rows = new ArrayList<>();
    for (int k = 0; k < lines.size(); k++) {
      List<Word> row = words.get(k);
      if (!row.isEmpty()) {
        rows.add(
            new Row(
                k + 1L,
                !data.get(k)
                    ? headings(row, columns, aligned)
                    : row.size() == count || (single && isSingleSpaced(row))
                        ? texts(row)
                        : single
                            ? Arrays.stream(lines.get(k).strip().split(" ", -1)).toList()
                            : place(row, columns, aligned),
                isComment(lines.get(k))));
      }
    }
    return rows;
  }

  private static boolean isComment(String line) {
    return line.stripLeading().startsWith("#");
  }

  private static List<Word> words(String line) {
    return WORD.matcher(isComment(line) ? line.replaceFirst("#", " ") : line.replace('\u00A0', ' '))
        .results()
        .map(found -> new Word(StringUtils.strip(found.group(), "\""), found.start(), found.end()))
        .toList();
  }

  private static List<String> texts(List<Word> words) {
    return words.stream().map(Word::text).toList();
  }

  /** It has a date near its start, and few words. */
  private static boolean isData(List<Word> row) {
    return row.stream().limit(3).anyMatch(word -> Dates.looksLikeOne(word.text))
        && row.stream()
                .filter(
                    word ->
                        !StringUtils.containsAny(word.text, "0123456789")
                            && !NumberStyle.isMissing(word.text))
                .count()
            <= row.size() / 2;
  }

  private static boolean isSingleSpaced(List<Word> row) {
    return IntStream.range(1, row.size()).allMatch(c -> row.get(c).start - row.get(c - 1).end == 1);
  }

  /** Each word must overlap one column, and no other word that column. */
  private static List<String> place(List<Word> row, List<Word> columns, boolean aligned) {
    String[] cells = new String[columns.size()];
    Arrays.fill(cells, "");
    for (Word word : row) {
      int[] under =
          IntStream.range(0, cells.length)
              .filter(c -> word.distanceTo(columns.get(c)) < 0)
              .toArray();
      if (!aligned || under.length != 1 || !cells[under[0]].isEmpty()) {
        return row.size() == 1
            ? texts(row)
            : Stream.concat(
                    Stream.of(row.get(0).text),
                    Collections.nCopies(cells.length - 1, UNPLACED).stream())
                .toList();
      }
      cells[under[0]] = word.text;
    }
    return List.of(cells);
  }

  /** By position if every column but the first gets a word that way, and else in order. */
  private static List<String> headings(List<Word> row, List<Word> columns, boolean aligned) {
    if (!aligned) {
      return texts(row);
    }
    List<Word> phrases = new ArrayList<>();
    for (Word word : row) {
      Word last = phrases.isEmpty() ? null : phrases.get(phrases.size() - 1);
      if (last != null && word.start == last.end + 1) {
        phrases.set(
            phrases.size() - 1, new Word(last.text + " " + word.text, last.start, word.end));
      } else {
        phrases.add(word);
      }
    }
    if (phrases.size() >= columns.size()) {
      return phrases.size() == columns.size() ? texts(phrases) : overhanging(phrases, columns);
    }
    for (List<Word> units : List.of(phrases, row)) {
      String[] cells = new String[columns.size()];
      Arrays.fill(cells, "");
      for (Word unit : units) {
        int nearest =
            IntStream.range(0, cells.length)
                .boxed()
                .min(Comparator.comparingInt(c -> unit.distanceTo(columns.get(c))))
                .orElseThrow();
        cells[nearest] = (cells[nearest] + " " + unit.text).strip();
      }
      if (Arrays.stream(cells).skip(1).noneMatch(String::isEmpty)) {
        return List.of(cells);
      }
    }
    return texts(row);
  }

  /** The heading that is nearest each column, then those of the columns that have no values. */
  private static List<String> overhanging(List<Word> phrases, List<Word> columns) {
    List<Word> nearest =
        columns.stream()
            .map(
                column ->
                    phrases.stream()
                        .min(Comparator.comparingInt(phrase -> phrase.distanceTo(column)))
                        .orElseThrow())
            .toList();
    return texts(
        Stream.concat(
                nearest.stream(), phrases.stream().filter(phrase -> !nearest.contains(phrase)))
            .toList());
  }
}
