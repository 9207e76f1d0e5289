package org.deepsam.data.series;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.deepsam.data.table.InputFile;
import org.jspecify.annotations.Nullable;

/** Reads a series from a text, with few keys. */
final class Texts {
  private static final InputFile FILE = new InputFile(new Path("u.csv"), new Configuration(false));

  private Texts() {}

  static SeriesFile.Reading read(String text, String column) {
    return read(text, column, 0, null);
  }

  static SeriesFile.Reading read(
      String text, String column, int months, @Nullable String firstDate, String... date) {
    return SeriesFile.read(
        FILE,
        text,
        new Request(
            "U.",
            column,
            List.of(date),
            Map.of(),
            null,
            null,
            months,
            null,
            null,
            null,
            1,
            firstDate == null ? null : Dates.parse(firstDate, false)));
  }

  static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
  }
}
