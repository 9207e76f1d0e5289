package org.deepsam.data.series;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One line of a table.
 *
 * @param comment whether it begins with #, which its cells leave out; it may be a header, but holds
 *     no data
 */
record Row(long line, List<String> cells, boolean comment) {
  String cell(int column) {
    return column >= 0 && column < cells.size() ? cells.get(column) : "";
  }

  /** The first column with this text in any case, or −1. */
  int find(String text) {
    return IntStream.range(0, cells.size())
        .filter(c -> cells.get(c).equalsIgnoreCase(text))
        .findFirst()
        .orElse(-1);
  }

  /** One column to the right. */
  Row shifted() {
    return new Row(line, Stream.concat(Stream.of(""), cells.stream()).toList(), comment);
  }

  /** Without the empty cells at its end. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }
}
