package org.deepsam.common;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Wording that messages share. Numbers read the same in every locale. */
public final class Text {
  private Text() {}

  /** The shortest decimal that reads back as the number. */
  public static String exact(double value) {
    return Double.isFinite(value) ? plain(BigDecimal.valueOf(value)) : Double.toString(value);
  }

  public static String rounded(double value, int digits) {
    return Double.isFinite(value)
        ? plain(BigDecimal.valueOf(value).round(new MathContext(digits)))
        : Double.toString(value);
  }

  private static String plain(BigDecimal value) {
    BigDecimal trimmed = value.stripTrailingZeros();
    int exponent = trimmed.precision() - trimmed.scale() - 1;
    return exponent >= -4 && exponent < 10
        ? trimmed.toPlainString()
        : trimmed.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  /** The candidate that the word most likely misspells, if any is close. */
  public static Optional<String> nearest(String word, Collection<String> candidates) {
    ToIntFunction<String> distance =
        candidate ->
            LevenshteinDistance.getDefaultInstance()
                .apply(word.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
    return candidates.stream()
        .min(Comparator.comparingInt(distance))
        .filter(best -> distance.applyAsInt(best) <= Math.max(2, word.length() / 3));
  }

  /** A sentence that suggests the nearest candidate, or else lists them. */
  public static String suggest(String word, Collection<String> candidates) {
    return nearest(word, candidates)
        .map(best -> "Did you mean " + best + "?")
        .orElse(
            candidates.isEmpty()
                ? "There are none."
                : "The choices are " + String.join(", ", candidates) + ".");
  }

  /** The first line of what the innermost cause says. */
  public static String rootMessage(Throwable error) {
    Throwable root = ExceptionUtils.getRootCause(error);
    return Objects.requireNonNullElse(root.getMessage(), root.toString())
        .lines()
        .findFirst()
        .orElse(root.toString());
  }

  /** A constant as users write it: {@code WORST_CASE} is {@code worst-case}. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** A share, to two digits. */
  public static String percent(double share) {
    return rounded(100 * share, 2) + "%";
  }
}
