package org.deepsam.language;

import java.util.List;

/**
 * A word, number, quoted text or symbol of a model file.
 *
 * @param text in its plain spelling, so that β is beta and − is -
 * @param line counted from one, as is the column
 */
record Token(Kind kind, String text, int line, int column) {
  enum Kind {
    NAME,
    NUMBER,
    QUOTED,
    SYMBOL,
    /** Of a statement. */
    END
  }

  /** Whether this is one of some words or symbols. */
  boolean is(String... options) {
    return (kind == Kind.NAME || kind == Kind.SYMBOL) && List.of(options).contains(text);
  }

  /** As a file would have it. */
  String written() {
    return kind == Kind.QUOTED ? '"' + text + '"' : text;
  }

  @Override
  public String toString() {
    return kind == Kind.END ? "the end of the line" : '"' + text + '"';
  }
}
