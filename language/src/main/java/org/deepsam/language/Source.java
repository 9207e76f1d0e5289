package org.deepsam.language;

import java.util.List;
import org.deepsam.common.BadInputException;

/** A model file's name and lines, for messages that point into it. */
record Source(String name, List<String> lines) {
  private static final int SHOWN_AROUND = 70;

  static Source of(String name, String text) {
    return new Source(name, text.replace("\uFEFF", "").lines().toList());
  }

  String place(Token at) {
    return name + ", line " + at.line() + ", column " + at.column();
  }

  /**
   * The problem is one or more whole sentences. The line follows it, with a caret under the token.
   */
  BadInputException error(Token at, String problem) {
    int[] line = lines.get(at.line() - 1).replace('\t', ' ').codePoints().toArray();
    int caret = Math.min(at.column() - 1, line.length);
    int from = Math.max(0, caret - SHOWN_AROUND);
    return new BadInputException(
        place(at)
            + ": "
            + problem
            + "\n    "
            + new String(line, from, Math.min(line.length, caret + SHOWN_AROUND) - from)
            + "\n    "
            + " ".repeat(caret - from)
            + "^");
  }

  /** For something that the file lacks. */
  BadInputException error(String problem) {
    return new BadInputException(name + ": " + problem);
  }
}
