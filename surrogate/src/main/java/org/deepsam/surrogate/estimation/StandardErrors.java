package org.deepsam.surrogate.estimation;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import org.deepsam.common.Text;

/** How the standard errors are found, which depends on what is known of the targets. */
public enum StandardErrors {
  SANDWICH,
  WORST_CASE,
  NONE;

  static StandardErrors of(Targets targets) {
    if (targets.covariance() != null) {
      return SANDWICH;
    }
    return Arrays.stream(targets.se()).anyMatch(Double::isFinite) ? WORST_CASE : NONE;
  }

  @JsonValue
  @Override
  public String toString() {
    return Text.word(this);
  }
}
