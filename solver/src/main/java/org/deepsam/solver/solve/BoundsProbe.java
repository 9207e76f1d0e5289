package org.deepsam.solver.solve;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/** Tries the bounds on steady states before any long work, and looks for bounds that would do. */
final class BoundsProbe {
  private static final int PROBES = 48;
  private static final double MAX_FAILED_SHARE = 0.25;
  private static final double ROUGHLY = 1e-6;
  private static final int MAX_CUTS = 30;

  /** Of the way from a bound to the reference point. */
  private static final double CUT = 0.25;

  /** Proposed bounds keep the room of every constraint within this factor of the reference's. */
  private static final double ROOM_FACTOR = 4;

  private final Economy economy;
  private final SteadyStateSolver steadyStates;

  BoundsProbe(Economy economy, SteadyStateSolver steadyStates) {
    this.economy = economy;
    this.steadyStates = steadyStates;
  }

  /**
   * Refuses bounds in which too many points have no steady state, and notes it if any have none.
   */
  void requireMostlyFeasible(Consumer<String> note) {
    ParameterBounds bounds = economy.bounds();
    List<double[]> points =
        bounds.unitSample(PROBES, Seeds.stream(0, "bounds")).stream()
            .map(bounds::fromUnit)
            .toList();
    List<Outcome> outcomes = steadyStates.solveMost(points, ROUGHLY);
    int[] failed = IntStream.range(0, PROBES).filter(p -> !outcomes.get(p).isFound()).toArray();
    if (failed.length == PROBES) {
      // The fault is then more likely the model's, and this says where.
      SteadyState unused = steadyStates.require(bounds.centre());
    }
    if (failed.length > 0) {
      String finding =
          "no feasible steady state was found at "
              + failed.length
              + " of "
              + PROBES
              + " points within the bounds ("
              + outcomes.get(failed[0]).cause()
              + bounds.locate(points.get(failed[0]))
              + ")";
      if (failed.length > MAX_FAILED_SHARE * PROBES) {
        throw new UntrustedResultException(finding + ". Narrow the bounds under free.");
      }
      note.accept(finding);
    }
  }

  /**
   * A sentence with narrower bounds around the configured parameters, at whose corners and inner
   * points the steady state exists and is like the one there. Bounds that are so already are
   * halved.
   */
  Optional<String> proposal() {
    ParameterBounds bounds = economy.bounds();
    if (bounds.size() == 0) {
      return Optional.empty();
    }
    double[] configured = economy.configuredPoint();
    double[] reference =
        Vectors.tabulate(
            bounds.size(),
            p -> Math.max(bounds.low()[p], Math.min(bounds.high()[p], configured[p])));
    // Small bounds put the solver's warm starts where steady states exist.
    SteadyStateSolver solver = SteadyStates.atMeanState(economy.within(shrunk(reference, 2.0 / 3)));
    Outcome centre = solver.solveMost(Collections.singletonList(reference), ROUGHLY).get(0);
    if (!centre.isFound()) {
      return Optional.empty();
    }
    Node unknowns = Node.input(economy.unknowns().size());
    Node free = Node.input(bounds.size());
    Terms terms = economy.terms(unknowns, Node.constant(economy.stationary().shares()), free);
    BatchFunction room =
        new BatchFunction(
            new ProgramBuilder(new ReferenceEngine(), 1),
            List.of(unknowns, free),
            Economy.flatten(
                economy.nonNegative().shapes().keySet().stream()
                    .map(name -> economy.nonNegative().pick(name, terms.nonNegative()).mean())
                    .toList()));
    double[] usual = room.at(centre.get().unknowns(), reference);
    Predicate<Outcome> isAlike =
        outcome -> {
          double[] found =
              outcome.isFound()
                  ? room.at(outcome.get().unknowns(), outcome.get().parameters())
                  : null;
          return found != null
              && IntStream.range(0, usual.length)
                  .allMatch(
                      e ->
                          usual[e] < 1e-9
                              || Math.abs(Math.log(found[e] / usual[e])) <= Math.log(ROOM_FACTOR));
        };
    ParameterBounds narrowed = bounds;
    for (int cuts = 0; cuts < MAX_CUTS; cuts++) {
      List<double[]> points = narrowed.probes(PROBES, Seeds.stream(0, "bounds"));
      List<Outcome> outcomes = solver.solve(points, ROUGHLY, 0);
      List<double[]> bad =
          IntStream.range(0, points.size())
              .filter(p -> !isAlike.test(outcomes.get(p)))
              .mapToObj(points::get)
              .toList();
      if (bad.isEmpty()) {
        return Optional.of(
            "These narrower bounds keep the steady state feasible and like the configured one:"
                + " --set 'free="
                + (cuts == 0 ? shrunk(reference, 0.5) : narrowed).asSetting()
                + "'");
      }
      narrowed = cut(narrowed, reference, bad);
    }
    return Optional.empty();
  }

  /** The bounds, each moved a share of the way to the reference point. */
  private ParameterBounds shrunk(double[] reference, double share) {
    ParameterBounds bounds = economy.bounds();
    return new ParameterBounds(
        bounds.names(),
        Vectors.tabulate(
            bounds.size(), p -> toward(reference[p], bounds.low()[p], share, bounds.width(p))),
        Vectors.tabulate(
            bounds.size(), p -> toward(reference[p], bounds.high()[p], share, bounds.width(p))));
  }

  /** Rounded inward, to about a hundredth of the width. */
  private static double toward(double reference, double bound, double share, double width) {
    return BigDecimal.valueOf(bound + share * (reference - bound))
        .setScale(
            2 - (int) Math.floor(Math.log10(width)),
            bound < reference
                ? RoundingMode.CEILING
                : bound > reference ? RoundingMode.FLOOR : RoundingMode.HALF_EVEN)
        .doubleValue();
  }

  /** Moves in the bounds that the bad points lean toward most. */
  private static ParameterBounds cut(
      ParameterBounds bounds, double[] reference, List<double[]> bad) {
    double[] lean =
        Vectors.tabulate(
            bounds.size(),
            p ->
                bad.stream()
                    .mapToDouble(point -> (point[p] - reference[p]) / bounds.width(p))
                    .average()
                    .orElseThrow());
    double[] low = bounds.low().clone();
    double[] high = bounds.high().clone();
    for (int p = 0; p < lean.length; p++) {
      if (Math.abs(lean[p]) >= 0.7 * Vectors.maxAbs(lean)) {
        double[] side = lean[p] > 0 ? high : low;
        side[p] = toward(reference[p], side[p], CUT, bounds.width(p));
      }
    }
    return new ParameterBounds(bounds.names(), low, high);
  }
}
