package org.deepsam.simulation.sweep;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.Simulated;
import org.deepsam.solver.economy.ParameterBounds;

/** The failed draws: how many by cause, and the smallest box that holds them. */
public record Failures(Map<String, Integer> causes, double[] low, double[] high) {
  public static final Failures NONE = new Failures(Map.of(), new double[0], new double[0]);

  static Failures of(SweepRow row) {
    return row.status().equals(Simulated.OK)
        ? NONE
        : new Failures(Map.of(row.status(), 1), row.parameters(), row.parameters());
  }

  public int count() {
    return causes.values().stream().mapToInt(Integer::intValue).sum();
  }

  Failures plus(Failures other) {
    if (causes.isEmpty() || other.causes.isEmpty()) {
      return causes.isEmpty() ? other : this;
    }
    Map<String, Integer> both = new TreeMap<>(causes);
    other.causes.forEach((cause, count) -> both.merge(cause, count, Integer::sum));
    return new Failures(
        both,
        Vectors.tabulate(low.length, p -> Math.min(low[p], other.low[p])),
        Vectors.tabulate(low.length, p -> Math.max(high[p], other.high[p])));
  }

  public String describe(int draws, ParameterBounds bounds) {
    String why =
        causes.entrySet().stream()
            .map(cause -> cause.getValue() + " " + cause.getKey())
            .collect(Collectors.joining(", "));
    String where =
        IntStream.range(0, low.length)
            .mapToObj(
                p ->
                    bounds.names().get(p)
                        + " in ["
                        + Text.rounded(low[p], 4)
                        + ", "
                        + Text.rounded(high[p], 4)
                        + "]")
            .collect(Collectors.joining(", "));
    return count() + " of " + draws + " draws failed (" + why + "). They lie within " + where + ".";
  }
}
