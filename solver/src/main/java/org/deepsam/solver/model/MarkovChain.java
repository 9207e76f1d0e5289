package org.deepsam.solver.model;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.solver.graph.Axis;

/** The aggregate states, and the yearly rates of switching between them. */
public final class MarkovChain {
  public static final int MAX_STATES = 101;

  private final Axis axis;
  private final double[] rates;
  private final double[] exitRates;

  /** The rates have a row for each origin and a column for each destination. */
  public MarkovChain(List<String> names, double[] rates) {
    if (rates.length != names.size() * names.size()) {
      throw new IllegalArgumentException("the switching rates are not square in " + names);
    }
    this.axis = new Axis("state", names);
    this.rates = rates.clone();
    exitRates =
        IntStream.range(0, size())
            .mapToDouble(from -> IntStream.range(0, size()).mapToDouble(to -> rate(from, to)).sum())
            .toArray();
  }

  /** Reads the names in {@code states} and the rates in {@code switching}. */
  public static MarkovChain read(Settings settings) {
    List<String> names = new ArrayList<>();
    for (Settings state : settings.sections("states", MAX_STATES)) {
      String name = state.text("name");
      if (name.isBlank() || names.contains(name)) {
        throw state.error("name", name.isBlank() ? "is empty" : "repeats \"" + name + "\"");
      }
      names.add(name);
    }
    int n = names.size();
    if (n == 1 && !settings.has("switching")) {
      return new MarkovChain(names, new double[1]);
    }
    Axis states = new Axis("state", names);
    double[] rates = settings.table("switching", states, states, Range.closed(0, 365));
    for (int z = 0; z < n; z++) {
      if (rates[z * n + z] != 0) {
        throw settings.error(
            "switching", "holds yearly rates, not probabilities, so its diagonal must be 0");
      }
    }
    return new MarkovChain(names, rates);
  }

  /** The axis of a tensor with an entry for each state. Its labels are the states' names. */
  public Axis axis() {
    return axis;
  }

  /** The same states as the destination of a switch, for {@link Equations#atSwitch}. */
  public Axis nextAxis() {
    return axis.alias("next state");
  }

  public int size() {
    return axis.size();
  }

  public double rate(int from, int to) {
    return from == to ? 0 : rates[from * size() + to];
  }

  public double exitRate(int from) {
    return exitRates[from];
  }

  /** Where a switch from a state leads, for a uniform number in [0, 1). */
  public int destination(int from, double uniform) {
    double left = uniform * exitRate(from);
    int last = from;
    for (int to = 0; to < size() && left >= 0; to++) {
      if (rate(from, to) > 0) {
        left -= rate(from, to);
        last = to;
      }
    }
    return last;
  }
}
