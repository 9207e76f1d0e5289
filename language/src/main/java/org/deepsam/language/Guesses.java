package org.deepsam.language;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;

/**
 * Where the search for a steady state starts. A guess may use the others, and sees each shock at
 * the mean of its states.
 */
final class Guesses {
  private final Scope scope;
  private final Evaluator evaluator;
  private final Set<String> underWay = new HashSet<>();

  Guesses(Scope scope) {
    this.scope = scope;
    Axis states = scope.shocks().axis();
    evaluator =
        new Evaluator(
            scope,
            new Binding(
                parameter -> Tensor.of(parameter.value()),
                this::build,
                (byState, at) -> byState.axes().contains(states) ? byState.mean(states) : byState));
  }

  Evaluator evaluator() {
    return evaluator;
  }

  Tensor of(Statement unknown) {
    return evaluator.named(unknown.name());
  }

  private Tensor build(Statement unknown, Token usedAt) {
    if (BrownianShocks.is(unknown)) {
      return BrownianShocks.mean(unknown, evaluator);
    }
    if (!underWay.add(unknown.text())) {
      throw scope.source.error(
          usedAt,
          "The guess for "
              + unknown.text()
              + " depends on itself here. Write it with numbers, parameters and indices.");
    }
    if (!unknown.has("guess") && !unknown.has("total") && unknown.kind() != Statement.Kind.PRICE) {
      throw scope.source.error(
          unknown.name(),
          unknown.text()
              + " needs a rough guess of its steady state, as in: "
              + StatementParser.example(unknown.kind()));
    }
    List<Axis> axes = scope.axes(unknown);
    Tensor guess =
        unknown.has("guess")
            ? evaluator.table(unknown.clause("guess"), axes)
            : Tensor.of(unknown.has("total") ? 1 : 0).expand(axes);
    if (unknown.has("total")) {
      guess =
          guess
              .times(
                  new Evaluator(scope, Binding.ofParameters(scope, Map.of()))
                      .table(unknown.clause("total"), List.of()))
              .over(guess.sum())
              .expand(axes);
    }
    double[] entries = Node.of(guess).values();
    for (int e = 0; e < entries.length; e++) {
      if (!Double.isFinite(entries[e])
          || (unknown.kind() == Statement.Kind.DISTRIBUTION && entries[e] < 0)) {
        throw scope.source.error(
            unknown.has("guess") ? unknown.clause("guess").at() : unknown.name(),
            "The guess for "
                + unknown.text()
                + " is "
                + (Double.isFinite(entries[e]) ? "negative" : "not a number")
                + Shapes.locate(axes, e)
                + "."
                + (Double.isFinite(entries[e]) ? " If it may be, declare it as a state." : ""));
      }
    }
    return guess;
  }
}
