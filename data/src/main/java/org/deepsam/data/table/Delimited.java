package org.deepsam.data.table;

import java.io.IOException;
import java.io.Reader;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.lang3.StringUtils;

/** What every reader of delimited text shares. */
public final class Delimited {
  /** Those that are tried, in order. */
  public static final String DELIMITERS = "\t;,| ";

  public static final String ADVICE_ON_COMMAS =
      "A number with a comma in it needs quotes, or semicolons between the cells.";

  /** A spreadsheet's error, such as #DIV/0!, is a cell that went wrong and no comment. */
  private static final Pattern COMMENT = Pattern.compile("(?s)(?!#N/?A$|#[A-Z/0]+[!?]$)#.*");

  private Delimited() {}

  /** Keeps empty lines, so that line numbers stay true. */
  public static CSVParser parse(Reader text, char delimiter) throws IOException {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(delimiter != '\t' && delimiter != ' ')
        .setIgnoreEmptyLines(false)
        .build()
        .parse(text);
  }

  public static boolean isComment(String firstCell) {
    return firstCell.startsWith("#") && COMMENT.matcher(firstCell).matches();
  }

  /** Without the spaces and invisible marks that exports leave around a cell. */
  public static String clean(String cell) {
    return StringUtils.isAsciiPrintable(cell)
        ? cell.strip()
        : Normalizer.normalize(
                StringUtils.replaceChars(cell, "\u00A0\u202F\u200B\u001A\0", "  "),
                Normalizer.Form.NFC)
            .strip();
  }

  public static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
