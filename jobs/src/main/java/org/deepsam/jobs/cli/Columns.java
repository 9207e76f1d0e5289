package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.economy.Economy;
import org.jspecify.annotations.Nullable;

/** A table of text, aligned for a terminal. */
final class Columns {
  private final List<List<String>> rows = new ArrayList<>();

  Columns(String... headings) {
    rows.add(List.of(headings));
  }

  /** Numbers get six digits, and null or NaN a dash. */
  Columns add(@Nullable Object... cells) {
    rows.add(Arrays.stream(cells).map(Columns::text).toList());
    return this;
  }

  Columns addLabelled(String label, Stream<?> cells) {
    return add(Stream.concat(Stream.of(label), cells).toArray());
  }

  /** A row for each entry of the observables, and a column for each vector of them. */
  static Columns byObservable(Economy economy, List<String> headings, List<double[]> vectors) {
    Columns table =
        new Columns(
            Stream.concat(Stream.of("observable"), headings.stream()).toArray(String[]::new));
    List<String> entries = economy.observables().entries();
    IntStream.range(0, entries.size())
        .forEach(e -> table.addLabelled(entries.get(e), vectors.stream().map(vector -> vector[e])));
    return table;
  }

  private static String text(@Nullable Object cell) {
    if (cell instanceof Double number) {
      return number.isNaN() ? "-" : Text.rounded(number, 6);
    }
    return cell == null ? "-" : cell.toString();
  }

  /** A row for each field that holds a single value. */
  static Columns of(String heading, Object summary) {
    Columns table = new Columns(heading, "");
    Json.tree(summary)
        .fields()
        .forEachRemaining(
            field -> {
              JsonNode value = field.getValue();
              if (value.isValueNode()) {
                table.add(
                    field.getKey(),
                    value.isFloatingPointNumber() ? (Object) value.doubleValue() : value.asText());
              }
            });
    return table;
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int c = 0; c < row.size(); c++) {
        int column = c;
        int width =
            rows.stream()
                .filter(other -> other.size() > column)
                .mapToInt(other -> other.get(column).length())
                .max()
                .orElse(0);
        line.append(row.get(c)).append(" ".repeat(width + 2 - row.get(c).length()));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
