package org.deepsam.simulation.experiment;

import org.deepsam.solver.economy.Economy;

/**
 * Where a scenario starts.
 *
 * @param levels of the series before the scenario begins, which deviations are measured from
 * @param earlierStates the probability of each aggregate state just before it begins; empty if it
 *     does not begin with a switch
 */
public record InitialCondition(
    double[] parameters, double[] distribution, double[] levels, double[] earlierStates) {

  /** The same start for a changed economy, whose Brownian shocks may be others. */
  public InitialCondition in(Economy economy, double[] itsParameters) {
    return new InitialCondition(
        itsParameters,
        economy.unknowns().cells(distribution, new double[0]),
        levels,
        earlierStates);
  }
}
