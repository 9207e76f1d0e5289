package org.deepsam.solver.paths;

import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;

/** The solution after one Newton-like step, v − L⁻¹·residual, which takes the residual to last. */
public final class CorrectedPolicy extends Policy {
  private final Layer layer;
  private final Matrix inverseFeedback;

  public CorrectedPolicy(LoadedNetwork network, FirstOrderSolution firstOrder) {
    super(network);
    int n = network.economy().valueCount();
    layer = new Layer(network.layerCount(), n, n);
    inverseFeedback = network.engine().matrix(n, n, firstOrder.absorbing(0).toDense().asLayer());
  }

  @Override
  Terms terms(Node state, MasterEquation.InState solved) {
    return equation.terms(
        solved.values().plus(solved.residual().dense(layer)),
        equation.departure(),
        equation.departure(),
        state);
  }

  @Override
  ProgramBuilder builder() {
    return batch.builder(batch.departures(), inverseFeedback);
  }
}
