package org.deepsam.solver.model;

import java.util.List;
import org.deepsam.solver.graph.Axis;

/**
 * A section of the configuration. Keys may be dotted. A missing or invalid value stops the run with
 * a message that names the file, line and key.
 */
public interface Settings {
  boolean has(String key);

  /** Reads {@code parameters.NAME} and lets the user free it. */
  Parameter parameter(String name, Range allowed);

  double number(String key, Range allowed);

  int integer(String key, int min, int max);

  String text(String key);

  boolean flag(String key, boolean fallback);

  /** A list of {@code count} numbers. */
  double[] numbers(String key, int count, Range allowed);

  /** A list of rows of numbers, returned with the last index fastest. */
  double[] table(String key, int rows, int columns, Range allowed);

  /** A number for each entry of an axis. A file with labels is read by them. */
  default double[] numbers(String key, Axis entries, Range allowed) {
    return numbers(key, entries.size(), allowed);
  }

  /** A table over two axes, with the second fastest. A file with labels is read by them. */
  default double[] table(String key, Axis rows, Axis columns, Range allowed) {
    return table(key, rows.size(), columns.size(), allowed);
  }

  /** A list of objects, at least one and at most {@code max}. */
  List<Settings> sections(String key, int max);

  /** Whether the key holds a list, for keys that take either a number or a table. */
  boolean isList(String key);

  /** Whether the key holds a block, for keys that take either a number or a block. */
  boolean isSection(String key);

  /** An exception for the caller to throw. The problem completes a sentence about the key. */
  RuntimeException error(String key, String problem);

  default double number(String key, Range allowed, double fallback) {
    return has(key) ? number(key, allowed) : fallback;
  }

  default int integer(String key, int min, int max, int fallback) {
    return has(key) ? integer(key, min, max) : fallback;
  }

  /** One of the options; the first is the default. */
  default String choice(String key, List<String> options) {
    String value = has(key) ? text(key) : options.get(0);
    if (!options.contains(value)) {
      throw error(key, "is \"" + value + "\" but must be one of " + String.join(", ", options));
    }
    return value;
  }
}
