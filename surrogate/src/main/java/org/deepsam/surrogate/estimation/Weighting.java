package org.deepsam.surrogate.estimation;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.deepsam.common.Text;

/** How the moment errors are weighted. */
public enum Weighting {
  RELATIVE,
  DIAGONAL,
  OPTIMAL,
  /** By a matrix from the user's file. */
  MATRIX;

  /** The rules that {@code estimate.weights} can name. */
  public static final List<String> RULES =
      Stream.of(RELATIVE, DIAGONAL, OPTIMAL).map(Weighting::toString).toList();

  public static Weighting named(String rule) {
    return valueOf(rule.toUpperCase(Locale.ROOT));
  }

  @JsonValue
  @Override
  public String toString() {
    return Text.word(this);
  }
}
