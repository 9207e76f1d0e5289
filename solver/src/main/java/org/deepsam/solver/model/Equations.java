package org.deepsam.solver.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.deepsam.solver.graph.Tensor;
import org.jspecify.annotations.Nullable;

/** What a model says at one point: its flow and drift, what can be observed, and what must hold. */
public final class Equations {
  private final Tensor flow;
  private final Tensor drift;
  private final List<Jumps> jumps = new ArrayList<>();
  private final Map<String, Tensor> observables = new LinkedHashMap<>();
  private final Map<String, Tensor> details = new LinkedHashMap<>();
  private final Map<String, Tensor> nonNegative = new LinkedHashMap<>();
  private final Map<String, Tensor> conserved = new LinkedHashMap<>();
  private final Map<String, Tensor> markets = new LinkedHashMap<>();

  private final Map<Integer, Tensor> volatilities = new LinkedHashMap<>();
  private @Nullable Tensor afterSwitch;
  private @Nullable Tensor speed;

  /** The flow has the axes of the values, and the drift those of the distribution. */
  public Equations(Tensor flow, Tensor drift) {
    this.flow = flow;
    this.drift = drift;
  }

  /** Offers a number or a vector to moments. The name is a letter, then letters, digits or _. */
  public Equations observe(String name, Tensor value) {
    if (value.axes().size() > 1) {
      throw new IllegalArgumentException(
          "the observable "
              + name
              + " is over "
              + value.axes()
              + ", but may have one axis at most; declare it as a detail");
    }
    return put(observables, checked(name), value);
  }

  /** Offers a table to the report, to experiments and to {@code evaluate}, but not to moments. */
  public Equations detail(String name, Tensor value) {
    return put(details, checked(name), value);
  }

  private String checked(String name) {
    if (observables.containsKey(name) || details.containsKey(name)) {
      throw new IllegalArgumentException(name + " is declared twice");
    }
    if (!name.matches("[A-Za-z]\\w*")) {
      throw new IllegalArgumentException(
          "\"" + name + "\" is not a letter followed by letters, digits or _");
    }
    return name;
  }

  /** A path on which any entry of this turns negative is infeasible. */
  public Equations requireNonNegative(String name, Tensor value) {
    return put(nonNegative, name, value);
  }

  /** Declares a total that the drift preserves, as a linear function of g that is zero. */
  public Equations conserve(String name, Tensor excess) {
    return put(conserved, name, excess);
  }

  /**
   * Declares that the distribution jumps by {@code shift} at {@code rate} a year. The rate has axes
   * that list the jumps, and the shift has those and the distribution's. The drift must already
   * include their mean effect; the master equation gains Σ rate·(v(g + shift) − v − (∂v/∂g)·shift).
   */
  public Equations jumps(Tensor rate, Tensor shift) {
    jumps.add(new Jumps(rate, shift));
    return this;
  }

  /**
   * Declares that the prices hold an excess demand at zero. The markets together have as many
   * entries as the prices. An excess that depends on the distribution alone, such as the net stock
   * of bonds, must be linear in it and the same in every aggregate state; the prices then keep it
   * from changing.
   */
  public Equations clearMarket(String name, Tensor excessDemand) {
    return put(markets, name, excessDemand);
  }

  /**
   * Declares what the distribution becomes when the aggregate state switches. It has the
   * distribution's axes, and {@link MarkovChain#nextAxis} too if the destination matters. The
   * switching term of the master equation becomes Σ λ(z, z′)·(v(z′, g′) − v(z, g)).
   */
  public Equations atSwitch(Tensor distribution) {
    if (afterSwitch != null) {
      throw new IllegalArgumentException("atSwitch is declared twice");
    }
    afterSwitch = distribution;
    return this;
  }

  /**
   * Multiplies the rates at which the aggregate states are left, so that they can be estimated. The
   * factor depends on parameters alone, and is a number or has the {@link MarkovChain#axis}. The
   * odds of the destinations stay as the chain gives them.
   */
  public Equations switchingSpeed(Tensor factor) {
    if (speed != null) {
      throw new IllegalArgumentException("switchingSpeed is declared twice");
    }
    speed = factor;
    return this;
  }

  /**
   * Gives one entry of the distribution a Brownian motion of its own: dg = drift·dt + size·dB. The
   * entry is counted from zero with the last axis fastest, and the size is one number.
   */
  public Equations volatility(int entry, Tensor size) {
    if (!size.axes().isEmpty() || volatilities.put(entry, size) != null) {
      throw new IllegalArgumentException(
          "the volatility of entry " + entry + " must be one number, and be declared once");
    }
    return this;
  }

  public Map<Integer, Tensor> volatilities() {
    return Collections.unmodifiableMap(volatilities);
  }

  public Optional<Tensor> speed() {
    return Optional.ofNullable(speed);
  }

  public Map<String, Tensor> markets() {
    return Collections.unmodifiableMap(markets);
  }

  public Optional<Tensor> afterSwitch() {
    return Optional.ofNullable(afterSwitch);
  }

  /** A family of jumps. */
  public record Jumps(Tensor rate, Tensor shift) {}

  public List<Jumps> allJumps() {
    return Collections.unmodifiableList(jumps);
  }

  private Equations put(Map<String, Tensor> map, String name, Tensor value) {
    if (map.put(name, value) != null) {
      throw new IllegalArgumentException(name + " is declared twice");
    }
    return this;
  }

  public Tensor flow() {
    return flow;
  }

  public Tensor drift() {
    return drift;
  }

  public Map<String, Tensor> observables() {
    return Collections.unmodifiableMap(observables);
  }

  public Map<String, Tensor> details() {
    return Collections.unmodifiableMap(details);
  }

  public Map<String, Tensor> nonNegative() {
    return Collections.unmodifiableMap(nonNegative);
  }

  public Map<String, Tensor> conserved() {
    return Collections.unmodifiableMap(conserved);
  }
}
