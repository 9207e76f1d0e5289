package org.deepsam.simulation.experiment;

import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Node;

/**
 * Where a scenario starts.
 *
 * @param levels of the series before the scenario begins, which deviations are measured from
 * @param earlierStates the probability of each aggregate state just before it begins; empty if it
 *     does not begin with a switch
 */
public record InitialCondition(
    double[] parameters, double[] distribution, double[] levels, double[] earlierStates) {
  /** The observables and details here. Only those that the values do not enter mean anything. */
  public double[] seriesAtAnyValues(Economy economy) {
    Terms terms =
        economy.terms(
            economy.guessValues(),
            Node.constant(distribution),
            Node.constant(economy.stationary().shares()),
            Node.constant(parameters));
    return Vectors.concat(terms.observables().values(), terms.details().values());
  }

  /** The same start for a changed economy, whose Brownian shocks may be others. */
  public InitialCondition in(Economy economy, double[] itsParameters) {
    return new InitialCondition(
        itsParameters,
        distribution.length == economy.cellCount()
            ? distribution
            : economy.unknowns().cells(distribution, new double[0]),
        levels,
        earlierStates);
  }
}
