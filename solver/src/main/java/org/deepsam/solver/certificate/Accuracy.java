package org.deepsam.solver.certificate;

import java.util.Collections;
import java.util.Map;
import org.deepsam.common.Text;

/**
 * The parts of a certificate that have no units.
 *
 * @param errors each observable's estimated error as a share of its standard deviation; for a
 *     vector, its worst entry's. Empty if the paths failed.
 */
public record Accuracy(double scaledHeldOutMse, double scaledPathMse, Map<String, Double> errors) {
  /** Training goes on until no error is above this, and one that stays above it earns a warning. */
  public static final double AIM = 0.01;

  /** A solution with a larger error is refused. */
  public static final double LIMIT = 0.05;

  public double worstError() {
    return errors.values().stream().mapToDouble(Double::doubleValue).max().orElse(Double.NaN);
  }

  /** Such as "estimated error of U is 2.1% of its standard deviation". There must be an error. */
  public static String describeWorst(Map<String, Double> errors) {
    Map.Entry<String, Double> worst =
        Collections.max(errors.entrySet(), Map.Entry.comparingByValue());
    return "estimated error of "
        + worst.getKey()
        + " is "
        + (Double.isFinite(worst.getValue())
            ? Text.percent(worst.getValue()) + " of its standard deviation"
            : "too large to measure");
  }
}
