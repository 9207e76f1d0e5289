package org.deepsam.solver.paths;

import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;

/**
 * The solution, with time counted as the reference chain counts it. Lanes whose states last longer
 * move further in a leg, so all can share one sequence of states whatever their rates of switching.
 */
public final class StretchedTimePolicy extends Policy {
  public StretchedTimePolicy(LoadedNetwork network) {
    super(network);
  }

  @Override
  Node pace(Terms terms) {
    return terms.speed().map(Elementwise.RECIPROCAL);
  }
}
