package org.deepsam.solver.network;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/** Reads a stored network that adds to the steady state, and not to the first-order solution. */
final class FormatOneNetworks {
  private FormatOneNetworks() {}

  /** Such a network has no slope, the steady values in every state, and its model's own scale. */
  static NetworkSetup setupOf(Network network, Economy economy) {
    NetworkSetup stored =
        Objects.requireNonNullElseGet(
            network.setup(),
            () ->
                new NetworkSetup(Vectors.tabulate(economy.valueCount(), e -> 1), null, null, null));
    return stored.firstOrder() != null
        ? stored
        : new NetworkSetup(
            stored.residualSizes(),
            new NetworkSetup.FirstOrderTerm(new double[0], new double[0]),
            stored.features(),
            stored.outputBasis());
  }

  static SteadyStateSolver withSteadyValuesInEveryState(SteadyStates plain) {
    UnaryOperator<SteadyState> completed =
        steady ->
            steady
                .withValuesByState(
                    Vectors.concat(
                        Collections.nCopies(plain.economy().stateCount(), steady.values())
                            .toArray(double[][]::new)))
                .withSlope(new double[SteadyStateInput.ownSlopeSize(plain.economy())]);
    return new SteadyStateSolver() {
      @Override
      public SteadyState require(double[] parameters) {
        return completed.apply(plain.require(parameters));
      }

      @Override
      public List<Outcome> solve(List<double[]> points, double tolerance, int patience) {
        return plain.solve(points, tolerance, patience).stream()
            .map(
                outcome ->
                    outcome.isFound() ? Outcome.found(completed.apply(outcome.get())) : outcome)
            .toList();
      }
    };
  }
}
