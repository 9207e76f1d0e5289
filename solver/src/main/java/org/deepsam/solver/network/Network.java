package org.deepsam.solver.network;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;
import org.jspecify.annotations.Nullable;

/**
 * A trained network, as plain data.
 *
 * @param weights for each layer, row-major, with a row for each input and the bias last
 * @param setup null only in some {@link FormatOneNetworks}
 */
public record Network(
    Architecture architecture,
    List<double[]> weights,
    TrainingRegion region,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable NetworkSetup setup) {
  /** A first-order term by itself, which has no weights and no region to leave. */
  public static Network alone(NetworkSetup.FirstOrderTerm term, Economy economy) {
    return clearing(term, economy, null);
  }

  /** The same, with a Newton step in its prices. */
  public static Network clearing(
      NetworkSetup.FirstOrderTerm term, Economy economy, double @Nullable [] priceStep) {
    return new Network(
        Architecture.NONE,
        List.of(),
        TrainingRegion.EVERYWHERE,
        new NetworkSetup(
            Vectors.tabulate(economy.valueCount(), e -> 1),
            term,
            new double[0],
            null,
            priceStep,
            null));
  }

  public Optional<NetworkSetup.FirstOrderTerm> firstOrder() {
    return Optional.ofNullable(setup).map(NetworkSetup::firstOrder);
  }

  /** The steady states that this network's values are relative to. */
  public SteadyStateSolver steadyStates(SteadyStates plain) {
    return firstOrder()
        .map(term -> term.completing(plain))
        .orElseGet(() -> FormatOneNetworks.withSteadyValuesInEveryState(plain));
  }

  public Network within(TrainingRegion other) {
    return new Network(architecture, weights, other, setup);
  }

  /**
   * The same function without what only training needs. A square output basis goes inside the last
   * layer, which saves a product.
   */
  public Network folded() {
    if (setup == null) {
      return this;
    }
    double[] basis = setup.outputBasis();
    int values = setup.residualSizes().length;
    List<double[]> layers = new ArrayList<>(weights);
    if (basis != null && setup.outputsByState() == values) {
      double[] last = layers.remove(layers.size() - 1);
      // Each row holds one input's weights on every state's values, so it is a row for each state.
      layers.add(
          Dense.of(last.length / values, values, last)
              .times(Dense.of(values, values, basis))
              .entries());
      basis = null;
    }
    return new Network(
        architecture,
        layers,
        region,
        new NetworkSetup(
            setup.residualSizes(),
            setup.firstOrder(),
            setup.features(),
            basis,
            setup.priceStep(),
            null));
  }
}
