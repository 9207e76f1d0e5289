package org.deepsam.solver.paths;

import java.util.function.UnaryOperator;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;

/** Follows values that are given as a function of the cells, in place of the network's. */
public final class ExactPolicy extends Policy {
  private final UnaryOperator<Node> values;

  public ExactPolicy(LoadedNetwork network, UnaryOperator<Node> values) {
    super(network);
    this.values = values;
  }

  @Override
  Terms terms(Node state, MasterEquation.InState solved) {
    return equation.terms(
        values.apply(equation.steady().cells().plus(equation.departure())),
        equation.departure(),
        equation.departure(),
        state);
  }
}
