package org.deepsam.language;

import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Parameter;

/**
 * What the parameters, the unknowns and the aggregate state are where a model is evaluated.
 *
 * @param unknown from a value, distribution, price or Brownian shock, and the place where it is
 *     used
 * @param current from a tensor over the aggregate states, and that place, to its entry in the
 *     current one
 */
record Binding(
    Function<Parameter, Tensor> parameter,
    BiFunction<Statement, Token, Tensor> unknown,
    BiFunction<Tensor, Token, Tensor> current) {
  /** Knows the configured parameters alone, with some moved. */
  static Binding ofParameters(Scope scope, Map<String, Double> moved) {
    return ofParameters(
        scope, parameter -> Tensor.of(moved.getOrDefault(parameter.name(), parameter.value())));
  }

  /** Refuses whatever changes over time. */
  static Binding ofParameters(Scope scope, Function<Parameter, Tensor> parameters) {
    Function<Token, BadInputException> refusal =
        at ->
            scope.source.error(
                at,
                "Only numbers and parameters may be used for a shock or a total, and "
                    + at.text()
                    + " changes over time.");
    return new Binding(
        parameters,
        (statement, at) -> {
          throw refusal.apply(at);
        },
        (tensor, at) -> {
          throw refusal.apply(at);
        });
  }
}
