package org.deepsam.language;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.deepsam.solver.graph.Arithmetic;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;

/**
 * The functions {@code upwind} and {@code d}. The first sets the side on which the second takes its
 * differences.
 */
final class Upwind {
  private final Evaluator evaluator;

  /** Inside upwind, 1 while slopes look forward and −1 while they look back; else 0. */
  private int direction;

  Upwind(Evaluator evaluator) {
    this.evaluator = evaluator;
  }

  int direction() {
    return direction;
  }

  /**
   * A one-sided difference. At the end that has none, it is the other side's, which upwind then
   * ignores.
   */
  Tensor slope(Formula call) {
    if (direction == 0) {
      throw evaluator.scope.source.error(
          call.at(),
          "A slope has a direction only inside upwind(…), as in: saving = upwind(income - d(V,"
              + " a)^(-1 / gamma)).");
    }
    Grid grid = Grid.of(evaluator, call.operand(1));
    Axis axis = grid.axis();
    Tensor x =
        Functions.requireAlong(evaluator.scope, evaluator.value(call.operand(0)), call.operand(1));
    IntUnaryOperator lower = k -> Math.max(0, Math.min(axis.size() - 2, direction > 0 ? k : k - 1));
    return x.take(axis, axis, k -> lower.applyAsInt(k) + 1)
        .minus(x.take(axis, axis, lower))
        .over(Tensor.tabulate(axis, k -> grid.gapAbove(lower.applyAsInt(k))));
  }

  /**
   * The drift with forward slopes where that is positive, else with backward ones where that is
   * negative, else zero (Achdou et al., 2022). It never leads off the grid.
   */
  Tensor drift(Formula call) {
    List<Formula> along = slopeIndices(call.operand(0), new HashSet<>());
    if (direction != 0 || along.stream().map(Formula::text).distinct().count() != 1) {
      throw evaluator.scope.source.error(
          call.at(),
          "upwind needs a drift with slopes d(V, a) along one index, and no other upwind written"
              + " inside it.");
    }
    Axis axis = Grid.of(evaluator, along.get(0)).axis();
    direction = 1;
    Tensor rise =
        evaluator
            .value(call.operand(0))
            .atLeast(0)
            .times(Tensor.tabulate(axis, k -> k < axis.size() - 1 ? 1 : 0));
    direction = -1;
    Tensor fall =
        evaluator
            .value(call.operand(0))
            .negate()
            .atLeast(0)
            .times(Tensor.tabulate(axis, k -> k > 0 ? 1 : 0));
    direction = 0;
    return Arithmetic.ifAbove(rise, Tensor.of(0), rise, fall.negate());
  }

  private List<Formula> slopeIndices(Formula formula, Set<String> seen) {
    List<Formula> found = new ArrayList<>();
    ModelText text = evaluator.scope.text;
    for (Formula part : formula.parts()) {
      if (part.kind() == Formula.Kind.CALL && part.at().is("d")) {
        Functions.requireForm(text, part);
        found.add(part.operand(1));
      } else if (part.kind() == Formula.Kind.NAME || part.kind() == Formula.Kind.ENTRY) {
        if (text.needsUpwind(part) && seen.add(part.text())) {
          found.addAll(slopeIndices(text.require(part.at()).right(), seen));
        }
      }
    }
    return found;
  }

  /** Evaluates a definition that has no slopes of its own, as if no upwind were under way. */
  Tensor undirected(Supplier<Tensor> definition) {
    int outer = direction;
    direction = 0;
    Tensor result = definition.get();
    direction = outer;
    return result;
  }
}
