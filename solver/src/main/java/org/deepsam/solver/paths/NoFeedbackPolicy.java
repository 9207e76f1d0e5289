package org.deepsam.solver.paths;

import java.util.List;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;

/**
 * Holds agents' values at those of one distribution, which removes the feedback from the
 * distribution. The residual is checked there too, since that is where the network is used.
 */
public final class NoFeedbackPolicy extends Policy {
  private final Matrix held;
  private final Node live;

  public NoFeedbackPolicy(LoadedNetwork network) {
    super(network);
    live = Node.input(network.economy().cellCount());
    held = network.engine().matrix(live.size(), Batch.LANES);
  }

  @Override
  Terms terms(Node state, MasterEquation.InState solved) {
    return equation.terms(solved.values(), live, live, state);
  }

  @Override
  ProgramBuilder builder() {
    ProgramBuilder builder = batch.builder(held);
    builder.input(live, batch.departures());
    return builder;
  }

  public void holdAt(Start start) {
    held.writeLanes(List.of(start.departure()));
  }
}
