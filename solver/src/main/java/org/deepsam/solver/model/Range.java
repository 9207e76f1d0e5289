package org.deepsam.solver.model;

import java.util.ArrayList;
import java.util.List;
import org.deepsam.common.Text;

/** An interval of finite numbers. */
public record Range(double low, boolean includesLow, double high, boolean includesHigh) {
  public static final Range ANY = open(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  public static final Range POSITIVE = open(0, Double.POSITIVE_INFINITY);
  public static final Range NON_NEGATIVE = new Range(0, true, Double.POSITIVE_INFINITY, false);

  public static Range open(double low, double high) {
    return new Range(low, false, high, false);
  }

  public static Range closed(double low, double high) {
    return new Range(low, true, high, true);
  }

  public boolean contains(double x) {
    return (includesLow ? x >= low : x > low) && (includesHigh ? x <= high : x < high);
  }

  /** Completes "must be …". */
  @Override
  public String toString() {
    List<String> limits = new ArrayList<>();
    if (Double.isFinite(low)) {
      limits.add((includesLow ? "at least " : "above ") + Text.exact(low));
    }
    if (Double.isFinite(high)) {
      limits.add((includesHigh ? "at most " : "below ") + Text.exact(high));
    }
    return limits.isEmpty() ? "finite" : String.join(" and ", limits);
  }
}
