package org.deepsam.solver.network;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.firstorder.ValuesByState;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.jspecify.annotations.Nullable;

/**
 * What was derived from the first-order solution before training. Each matrix is {@link
 * Dense#asLayer}.
 *
 * @param residualSizes how far each equation's flow moves over the training region
 * @param firstOrder the solution that the network adds to; null only in {@link FormatOneNetworks}
 * @param features the network's inputs from a departure; null if the model's own are used
 * @param outputBasis from one state's outputs to its values; null if they are the same, as they are
 *     once a square one is folded into the last layer
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record NetworkSetup(
    double[] residualSizes,
    @Nullable FirstOrderTerm firstOrder,
    double @Nullable [] features,
    double @Nullable [] outputBasis) {
  /** How many outputs the network has for each aggregate state. */
  int outputsByState() {
    return outputBasis == null ? residualSizes.length : outputBasis.length / residualSizes.length;
  }

  /**
   * D = ∂v/∂g, and the parameters at which it was found. Both are empty for {@link
   * FormatOneNetworks}.
   */
  public record FirstOrderTerm(double[] parameters, double[] slope) {
    public static FirstOrderTerm of(FirstOrderSolution solution) {
      return new FirstOrderTerm(
          solution.steady().parameters(), solution.slope().toDense().asLayer());
    }

    /** Completes the given steady states with the values by state. */
    public SteadyStateSolver completing(Economy economy, SteadyStateSolver steadyStates) {
      return new ValuesByState(economy, steadyStates, steadyStates.require(parameters), slope);
    }
  }
}
