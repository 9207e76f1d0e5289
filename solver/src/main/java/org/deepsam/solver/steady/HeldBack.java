package org.deepsam.solver.steady;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.deepsam.common.Text;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Limits;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.graph.Node;

/** Warns of each end of a grid that holds back agents, at the steady state where it holds most. */
public final class HeldBack {
  /** Of the mass. Those at the end of a grid of wealth own many times their share. */
  private static final double TOLERATED = 0.0025;

  private static final int PROBES = 12;

  private record Finding(double weight, String warning) {}

  private final Economy economy;
  private final Map<String, Finding> worst = new LinkedHashMap<>();

  public HeldBack(Economy economy) {
    this.economy = economy;
  }

  /** At the mean aggregate state, across the bounds of the free parameters. */
  public static List<String> withinBounds(SteadyStates solver) {
    Economy economy = solver.economy();
    HeldBack held = new HeldBack(economy);
    if (economy.hasGridEnds()) {
      List<Outcome> outcomes =
          new ArrayList<>(
              solver.solve(
                  economy.bounds().probes(PROBES, new SplittableRandom(0)),
                  SteadyStateSolver.TOLERANCE,
                  0));
      outcomes.removeIf(outcome -> !outcome.isFound());
      outcomes.forEach(outcome -> held.inspect(outcome.get(), economy.stationary().shares(), ""));
    }
    return held.warnings();
  }

  /** {@code place} follows the words "in the steady state". */
  public void inspect(SteadyState steady, double[] stateWeights, String place) {
    Limits limits =
        economy.limits(
            Node.constant(steady.unknowns()), stateWeights, Node.constant(steady.parameters()));
    for (Limits.GridEnd end : limits.gridEnds()) {
      double share = Node.of(end.share()).values()[0];
      double weight = share * Node.of(end.weight()).values()[0];
      if (weight > TOLERATED) {
        worst.merge(
            end.name(),
            new Finding(
                weight,
                end.name()
                    + " holds back agents who would go on: "
                    + Text.rounded(100 * share, 3)
                    + "% of "
                    + end.population()
                    + " in the steady state"
                    + place
                    + economy.bounds().locate(steady.parameters())
                    + ". The results depend on where the grid stops. "
                    + end.advice()),
            (one, other) -> one.weight >= other.weight ? one : other);
      }
    }
  }

  public List<String> warnings() {
    return worst.values().stream().map(Finding::warning).toList();
  }
}
