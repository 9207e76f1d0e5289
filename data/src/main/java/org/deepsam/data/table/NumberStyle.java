package org.deepsam.data.table;

import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.Text;
import org.jspecify.annotations.Nullable;

/**
 * Reads one column's numbers, with a decimal point or a decimal comma. A cell such as 1,234 could
 * be either, so it is read only as the column's other cells show, or failing that, as the table's
 * other columns of numbers do.
 */
public final class NumberStyle {
  private static final Set<String> MISSING =
      Set.of(
          "", ".", "..", "...", "…", "-", "--", "–", "—", ":", "na", "n/a", "n.a.", "n.a", "(na)",
          "<na>", "#n/a", "#na", "#nv", "nan", "null", "none", "nd", "n.d.");
  private static final String EXPONENT = "([eE][+-]?\\d{1,4})?";
  private static final Pattern WITH_POINT =
      Pattern.compile("[+-]?((\\d+|[1-9]\\d{0,2}(,\\d{3}){1,9})(\\.\\d*)?|\\.\\d+)" + EXPONENT);
  private static final Pattern WITH_COMMA =
      Pattern.compile("[+-]?((\\d+|[1-9]\\d{0,2}(\\.\\d{3}){1,9})(,\\d*)?|,\\d+)" + EXPONENT);
  private static final Pattern GROUP_SPACE =
      Pattern.compile("(?<=\\d)[ '’\u2009](?=\\d{3}(\\D|$))");
  private static final Pattern NOTES =
      Pattern.compile("(?i).*(note|flag|comment|status|remark|code).*");
  private static final int LONGEST = 100;

  /** What marks the decimals. */
  public enum Mark {
    POINT,
    COMMA
  }

  private final char delimiter;
  private final Set<Mark> seen = EnumSet.noneOf(Mark.class);
  private final Set<Mark> seenBeside = EnumSet.noneOf(Mark.class);
  private @Nullable Mark stated;
  private boolean quoted;
  private boolean seenHundreds;
  private int numbers;
  private int blanks;
  private int words;

  public NumberStyle(char delimiter) {
    this.delimiter = delimiter;
  }

  public void learn(String cell) {
    if (isMissing(cell)) {
      blanks++;
      return;
    }
    String digits = digits(cell);
    boolean point = WITH_POINT.matcher(digits).matches();
    boolean comma = WITH_COMMA.matcher(digits).matches();
    if (point != comma) {
      seen.add(point ? Mark.POINT : Mark.COMMA);
    }
    seenHundreds |= digits.length() == 3 && StringUtils.isNumeric(digits);
    numbers += point || comma ? 1 : 0;
    words += point || comma ? 0 : 1;
  }

  /** Another column counts only if it is one of numbers, and not of notes such as "1,2". */
  public void learnFrom(String heading, NumberStyle other) {
    if (other.words == 0 && other.numbers > other.blanks && !NOTES.matcher(heading).matches()) {
      seenBeside.addAll(other.seen);
    }
  }

  /** Quotes around numbers are how a comma-separated file protects a decimal comma. */
  public void learnQuoted(boolean inQuotes) {
    quoted = inQuotes;
  }

  public void state(Mark mark) {
    stated = mark;
  }

  public static boolean isNumber(String cell) {
    String digits = digits(cell);
    return WITH_POINT.matcher(digits).matches() || WITH_COMMA.matcher(digits).matches();
  }

  public static boolean isMissing(String cell) {
    return MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  /**
   * NaN if the cell is missing. The message of the exception completes a sentence about the cell.
   */
  public double parse(String cell) {
    if (isMissing(cell)) {
      return Double.NaN;
    }
    String digits = digits(cell);
    boolean point = WITH_POINT.matcher(digits).matches();
    boolean comma = WITH_COMMA.matcher(digits).matches();
    if (point && comma && StringUtils.containsAny(digits, '.', ',')) {
      point = mark(digits.contains(".")) == Mark.POINT;
    } else if (!point && !comma) {
      throw new NumberFormatException("is not a number");
    } else if (point != comma && stated == (point ? Mark.COMMA : Mark.POINT)) {
      throw new NumberFormatException(
          "does not have the decimal " + Text.word(stated) + " that the key decimal states");
    }
    BigDecimal value =
        new BigDecimal(point ? digits.replace(",", "") : digits.replace(".", "").replace(',', '.'));
    double number = (cell.endsWith("%") ? value.scaleByPowerOfTen(-2) : value).doubleValue();
    if (!Double.isFinite(number)) {
      throw new NumberFormatException("is too large");
    }
    return number;
  }

  /** For a cell such as 4.200 or 4,200. */
  private Mark mark(boolean hasPoint) {
    if (stated != null) {
      return stated;
    }
    boolean plain = hasPoint && delimiter != ';' && !quoted && !seenHundreds;
    Set<Mark> evidence =
        !seen.isEmpty()
            ? seen
            : plain && (delimiter == ',' || !seenBeside.contains(Mark.COMMA))
                ? Set.of(Mark.POINT)
                : plain ? Set.of() : seenBeside;
    if (evidence.size() != 1) {
      throw new NumberFormatException(
          "is ambiguous: its separator could mark decimals or thousands. Write it without a"
              + " thousands separator, or with another number of decimals.");
    }
    return evidence.iterator().next();
  }

  private static String digits(String cell) {
    if (cell.length() > LONGEST) {
      return "";
    }
    String bare =
        (cell.endsWith("%") ? cell.substring(0, cell.length() - 1).strip() : cell)
            .replace('−', '-')
            .replace('–', '-');
    return StringUtils.containsAny(bare, " '’\u2009")
        ? GROUP_SPACE.matcher(bare).replaceAll("")
        : bare;
  }
}
