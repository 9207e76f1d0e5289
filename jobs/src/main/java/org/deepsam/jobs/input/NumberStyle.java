package org.deepsam.jobs.input;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Reads numbers with a decimal point or a decimal comma. A cell such as 1,234 could be either, so
 * it is read only as the table's other cells show.
 */
final class NumberStyle {
  private static final Set<String> MISSING =
      Set.of("", ".", "..", "-", "na", "n/a", "n.a.", "#n/a", "#na", "nan", "null");
  private static final String EXPONENT = "([eE][+-]?\\d+)?";
  private static final Pattern WITH_POINT =
      Pattern.compile("[+-]?((\\d+|[1-9]\\d{0,2}(,\\d{3})+)(\\.\\d*)?|\\.\\d+)" + EXPONENT);
  private static final Pattern WITH_COMMA =
      Pattern.compile("[+-]?((\\d+|[1-9]\\d{0,2}(\\.\\d{3})+)(,\\d*)?|,\\d+)" + EXPONENT);
  private static final Pattern GROUP_SPACE = Pattern.compile("(?<=\\d)[ '’](?=\\d{3}(\\D|$))");

  private final char delimiter;
  private boolean seenPoint;
  private boolean seenComma;

  NumberStyle(char delimiter) {
    this.delimiter = delimiter;
  }

  void learn(String cell) {
    String digits = digits(cell);
    boolean point = WITH_POINT.matcher(digits).matches();
    boolean comma = WITH_COMMA.matcher(digits).matches();
    seenPoint |= point && !comma;
    seenComma |= comma && !point;
  }

  static boolean isNumber(String cell) {
    return WITH_POINT.matcher(digits(cell)).matches() || WITH_COMMA.matcher(digits(cell)).matches();
  }

  static boolean isMissing(String cell) {
    return MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  /**
   * NaN if the cell is missing. The message of the exception completes a sentence about the cell.
   */
  double parse(String cell) {
    if (isMissing(cell)) {
      return Double.NaN;
    }
    String digits = digits(cell);
    boolean point = WITH_POINT.matcher(digits).matches();
    boolean comma = WITH_COMMA.matcher(digits).matches();
    if (point && comma && (digits.contains(",") || digits.contains("."))) {
      boolean plainDecimal = !seenComma && digits.contains(".") && delimiter != ';';
      if (seenPoint == seenComma && !plainDecimal) {
        throw new NumberFormatException(
            "is ambiguous: its separator could mark decimals or thousands. Write it without a"
                + " thousands separator, or with another number of decimals.");
      }
      point = !seenComma;
    } else if (!point && !comma) {
      throw new NumberFormatException("is not a number");
    }
    BigDecimal value =
        new BigDecimal(point ? digits.replace(",", "") : digits.replace(".", "").replace(',', '.'));
    double number = (cell.endsWith("%") ? value.scaleByPowerOfTen(-2) : value).doubleValue();
    if (!Double.isFinite(number)) {
      throw new NumberFormatException("is too large");
    }
    return number;
  }

  private static String digits(String cell) {
    String bare = cell.endsWith("%") ? cell.substring(0, cell.length() - 1).strip() : cell;
    return GROUP_SPACE.matcher(bare.replace('−', '-')).replaceAll("");
  }
}
