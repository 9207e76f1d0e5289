package org.deepsam.solver.paths;

import java.util.List;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.economy.Unknowns;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;

/**
 * Holds agents' values at those of one distribution, which removes the feedback from the
 * distribution. Brownian shocks still move them. The residual is checked there too, since that is
 * where the network is used.
 */
public final class NoFeedbackPolicy extends Policy {
  private final Matrix held;
  private final Node live;
  private final Matrix evaluatedAt;
  private final Runnable followShocks;

  public NoFeedbackPolicy(LoadedNetwork network) {
    super(network);
    live = Node.input(network.economy().cellCount());
    Node fixed = Node.input(live.size());
    Unknowns unknowns = network.economy().unknowns();
    ProgramBuilder builder = new ProgramBuilder(network.engine(), Batch.LANES);
    held = builder.input(fixed);
    builder.input(live, batch.departures());
    evaluatedAt = builder.output(unknowns.cells(unknowns.own(fixed), unknowns.shocks(live)));
    followShocks = builder.compile();
  }

  @Override
  Terms terms(Node state, MasterEquation.InState solved) {
    return equation.terms(solved.values(), live, live, state);
  }

  @Override
  ProgramBuilder builder() {
    ProgramBuilder builder = batch.builder(evaluatedAt);
    builder.input(live, batch.departures());
    return builder;
  }

  @Override
  Runnable compile(ProgramBuilder builder) {
    Runnable program = builder.compile();
    return () -> {
      followShocks.run();
      program.run();
    };
  }

  public void holdAt(Start start) {
    held.writeLanes(List.of(start.departure()));
  }

  @Override
  Node moving() {
    return live;
  }
}
