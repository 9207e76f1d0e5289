package org.deepsam.solver.network;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.deepsam.solver.algebra.LowRank;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.firstorder.LinearLevels;
import org.deepsam.solver.firstorder.ValuesByState;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;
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
 * @param priceStep from the markets' conditions to a Newton step in the prices; null if none is
 *     taken
 * @param effects from a residual to what it does to the observables, which training adds to its
 *     loss; null if it does not, and once training is over
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record NetworkSetup(
    double[] residualSizes,
    @Nullable FirstOrderTerm firstOrder,
    double @Nullable [] features,
    double @Nullable [] outputBasis,
    double @Nullable [] priceStep,
    double @Nullable [] effects) {
  public NetworkSetup(
      double[] residualSizes,
      @Nullable FirstOrderTerm firstOrder,
      double @Nullable [] features,
      double @Nullable [] outputBasis) {
    this(residualSizes, firstOrder, features, outputBasis, null, null);
  }

  /** How many outputs the network has for each aggregate state. */
  int outputsByState() {
    return outputBasis == null ? residualSizes.length : outputBasis.length / residualSizes.length;
  }

  /**
   * D = ∂v/∂g, and the parameters at which it was found. Both are empty for {@link
   * FormatOneNetworks}.
   *
   * @param summary null unless the model is large. The slope is then in the summary's states.
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record FirstOrderTerm(double[] parameters, double[] slope, @Nullable Summary summary) {
    public FirstOrderTerm(double[] parameters, double[] slope) {
      this(parameters, slope, null);
    }

    public static FirstOrderTerm of(FirstOrderSolution solution) {
      double[] parameters = solution.steady().parameters();
      return solution.slope() instanceof LowRank thin
          ? new FirstOrderTerm(
              parameters,
              thin.left().asLayer(),
              new Summary(thin.right().asLayer(), solution.states().lift().toDense().asLayer()))
          : new FirstOrderTerm(parameters, solution.slope().toDense().asLayer());
    }

    /** Completes the given steady states with the values by state. */
    public SteadyStateSolver completing(SteadyStates plain) {
      return summary != null
          ? new LinearLevels(plain)
          : new ValuesByState(plain.economy(), plain, plain.require(parameters), slope);
    }
  }

  /** The maps of {@link FirstOrderSolution.States}. */
  public record Summary(double[] keep, double[] lift) {}
}
