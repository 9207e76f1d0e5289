package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.model.Equations;

/**
 * An economy's Brownian motions: one for each Ornstein-Uhlenbeck shock, and then one for each cell
 * with a volatility. The shocks are the last cells, each in units of its own standard deviation: dz
 * = −κ·z·dt + √(2κ)·dB. Safe for many threads.
 */
public final class Diffusion {
  public static final int MAX_MOTIONS = 12;

  /** A year. */
  public static final double MAX_REVERSION = 100;

  /** Of the fastest shock's lifetime. Moments then err by about a sixth of this squared. */
  private static final double INTERVAL_SHARE = 0.25;

  private final List<String> names;
  private final int motions;
  private final boolean riskless;
  private final BatchFunction sizesAndSpeeds;
  private final double fastest;

  /** The point was built from the input {@code free} and the {@code others}. */
  Diffusion(
      GraphPoint probe,
      Equations equations,
      boolean riskless,
      ParameterBounds bounds,
      Node free,
      List<Node> others) {
    this.riskless = riskless;
    names = probe.economy.unknowns().shockNames;
    motions = names.size() + equations.volatilities().size();
    if (motions > MAX_MOTIONS) {
      throw new IllegalArgumentException(
          "it has " + motions + " Brownian motions, and the limit is " + MAX_MOTIONS);
    }
    Node both = Node.concat(List.of(probe.shockSizes(), probe.shockSpeeds(), Node.constant(1)));
    if (others.stream().anyMatch(both::dependsOn)) {
      throw new IllegalArgumentException(
          "a shock's size and reversion may depend on parameters alone");
    }
    sizesAndSpeeds =
        new BatchFunction(new ProgramBuilder(new ReferenceEngine(), 1), List.of(free), both);
    List<double[]> corners = names.isEmpty() ? List.of() : bounds.corners().toList();
    corners.forEach(corner -> requireValid(corner, bounds));
    fastest =
        corners.stream().mapToDouble(corner -> Vectors.maxAbs(speeds(corner))).max().orElse(0);
  }

  private void requireValid(double[] point, ParameterBounds bounds) {
    double[] sizes = sizes(point);
    double[] speeds = speeds(point);
    for (int k = 0; k < names.size(); k++) {
      if (!(sizes[k] >= 0 && speeds[k] > 0 && speeds[k] <= MAX_REVERSION)) {
        throw new IllegalArgumentException(
            "the shock "
                + names.get(k)
                + " has sd "
                + Text.rounded(sizes[k], 4)
                + " and reversion "
                + Text.rounded(speeds[k], 4)
                + bounds.locate(point)
                + ", but needs an sd of at least 0 and a reversion above 0 and at most "
                + Text.exact(MAX_REVERSION)
                + (bounds.size() == 0 ? "" : ". Narrow the bounds under free"));
      }
    }
  }

  public List<String> shockNames() {
    return names;
  }

  public int motions() {
    return motions;
  }

  /** False in a riskless economy, whose shocks only decay. */
  public boolean isRandom() {
    return motions > 0 && !riskless;
  }

  /** Each shock's standard deviation. */
  public synchronized double[] sizes(double[] parameters) {
    return Arrays.copyOf(sizesAndSpeeds.at(parameters), names.size());
  }

  /** Each shock's rate of reversion. */
  public synchronized double[] speeds(double[] parameters) {
    return Arrays.copyOfRange(sizesAndSpeeds.at(parameters), names.size(), 2 * names.size());
  }

  /** The highest rate of reversion within the bounds. */
  public double fastest() {
    return fastest;
  }

  /**
   * The years from one increment of the motions to the next: the longest given, unless a shock is
   * too fast for that.
   */
  public double interval(double longest) {
    return Math.min(longest, INTERVAL_SHARE / fastest);
  }
}
