package org.deepsam.data.series;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads decimal years as a set, since 1951 alone is a year, but before 1951.25 it is a quarter. */
final class DecimalYears {
  private static final Pattern DECIMAL = Pattern.compile("[12]\\d{3}([.,]\\d+)?");

  /** In months. It allows for two decimals, and for a middle that is counted in days. */
  private static final double SLACK = 0.15;

  private DecimalYears() {}

  /** Rewrites whole years and the middles of periods so that each can be read alone. */
  static List<String> complete(List<String> texts) {
    if (!texts.stream().allMatch(text -> DECIMAL.matcher(text).matches())
        || texts.stream().allMatch(DecimalYears::isWhole)) {
      return texts;
    }
    List<Double> months =
        texts.stream().filter(text -> !isWhole(text)).map(DecimalYears::months).toList();
    // The middle of a quarter is the middle of its second month.
    if (months.stream().allMatch(month -> Math.abs(month % 1 - 0.5) < SLACK)) {
      return texts.stream()
          .map(
              text ->
                  isWhole(text) ? text : text.substring(0, 4) + "m" + ((int) months(text) % 12 + 1))
          .toList();
    }
    // Beside 1951.0, a row for 1951 is the whole year's.
    Set<Double> written = Set.copyOf(months);
    return texts.stream()
        .map(text -> isWhole(text) && !written.contains(months(text)) ? text + ".0" : text)
        .toList();
  }

  private static boolean isWhole(String text) {
    return text.length() == 4;
  }

  private static double months(String text) {
    return 12 * Double.parseDouble(text.replace(',', '.'));
  }
}
