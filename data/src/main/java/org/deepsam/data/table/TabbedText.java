package org.deepsam.data.table;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/**
 * Writes the cells of a binary table as text, a row a line, so that one reader serves every format.
 */
final class TabbedText {
  private static final int MAX_CHARACTERS = 2 * (int) InputFile.MAX_BYTES;

  private final InputFile file;
  private final StringBuilder text = new StringBuilder();

  TabbedText(InputFile file) {
    this.file = file;
  }

  void addRow(List<String> cells) {
    cells.forEach(
        cell -> {
          text.append(StringUtils.replaceChars(cell, "\t\r\n\"", "   '")).append('\t');
          if (text.length() > MAX_CHARACTERS) {
            throw file.error(
                "holds more than " + (MAX_CHARACTERS >> 20) + " MB of text, which is the limit");
          }
        });
    text.append('\n');
  }

  /** With a fourth decimal where three could be taken for thousands. */
  static String number(BigDecimal value) {
    BigDecimal trimmed = value.stripTrailingZeros();
    return Math.abs(trimmed.scale()) > 30
        ? trimmed.toString()
        : trimmed.toPlainString() + (trimmed.scale() == 3 ? "0" : "");
  }

  static String date(LocalDateTime time) {
    return time.toLocalTime().toSecondOfDay() == 0
        ? time.toLocalDate().toString()
        : time.withNano(0).toString();
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
