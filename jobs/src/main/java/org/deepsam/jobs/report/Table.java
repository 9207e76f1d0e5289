package org.deepsam.jobs.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.deepsam.common.Text;
import org.jspecify.annotations.Nullable;

/**
 * A table whose cells are text, a {@code Double}, or null for nothing.
 *
 * @param name of its CSV and LaTeX files
 */
public record Table(String name, List<String> headings, List<List<@Nullable Object>> rows) {
  public static Table of(String name, String... headings) {
    return new Table(name, List.of(headings), new ArrayList<>());
  }

  public Table add(@Nullable Object... cells) {
    rows.add(Arrays.asList(cells));
    return this;
  }

  static String rounded(@Nullable Object cell) {
    return cell instanceof Double number ? Text.rounded(number, 4) : Objects.toString(cell, "");
  }

  /** Whether a column holds only numbers, and so is aligned to the right. */
  boolean isNumeric(int column) {
    return rows.stream()
        .allMatch(row -> row.get(column) == null || row.get(column) instanceof Number);
  }
}
