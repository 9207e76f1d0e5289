package org.deepsam.language;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Collectors;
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

  /** In a transfer, the index that it takes from, whose slopes look the other way; else empty. */
  private String opposed = "";

  Upwind(Evaluator evaluator) {
    this.evaluator = evaluator;
  }

  int direction() {
    return direction;
  }

  String opposed() {
    return opposed;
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
    boolean forward = direction > 0 != call.operand(1).at().is(opposed);
    IntUnaryOperator lower = k -> Math.max(0, Math.min(axis.size() - 2, forward ? k : k - 1));
    return x.take(axis, axis, k -> lower.applyAsInt(k) + 1)
        .minus(x.take(axis, axis, lower))
        .over(Tensor.tabulate(axis, k -> grid.gapAbove(lower.applyAsInt(k))));
  }

  /**
   * The drift with forward slopes where that is positive, else with backward ones where that is
   * negative, else zero (Achdou et al., 2022). It never leads off the grid. A transfer upwind(x, a,
   * b) raises a and lowers b, so its slopes along b look the other way.
   */
  Tensor drift(Formula call) {
    List<Formula> slopes = slopeIndices(call.operand(0), new HashSet<>());
    boolean transfer = call.operands().size() > 1;
    List<Formula> along =
        transfer
            ? call.operands().subList(1, call.operands().size())
            : slopes.stream().limit(1).toList();
    Set<String> names = along.stream().map(Formula::text).collect(Collectors.toSet());
    if (direction != 0
        || slopes.isEmpty()
        || along.size() > 2
        || names.size() != (transfer ? 2 : 1)
        || !slopes.stream().map(Formula::text).allMatch(names::contains)) {
      throw evaluator.scope.source.error(
          call.at(),
          "upwind needs a drift with slopes d(V, a) along one index, and no other upwind written"
              + " inside it. For a transfer into a out of b, write upwind(x, a, b).");
    }
    List<Axis> axes = along.stream().map(index -> Grid.of(evaluator, index).axis()).toList();
    opposed = transfer ? along.get(1).text() : "";
    Tensor rise = toward(1, call, axes);
    Tensor fall = toward(-1, call, axes);
    return Arithmetic.ifAbove(rise, Tensor.of(0), rise, fall.negate());
  }

  /** The speed to one side, or zero where it would be negative or a grid has no room. */
  private Tensor toward(int side, Formula call, List<Axis> axes) {
    direction = side;
    Tensor drift = evaluator.value(call.operand(0));
    Tensor speed = (side > 0 ? drift : drift.negate()).atLeast(0);
    direction = 0;
    for (Axis axis : axes) {
      int end = side > 0 == axis.equals(axes.get(0)) ? axis.size() - 1 : 0;
      speed = speed.times(Tensor.tabulate(axis, k -> k == end ? 0 : 1));
    }
    return speed;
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
    String outerOpposed = opposed;
    direction = 0;
    Tensor result = definition.get();
    direction = outer;
    opposed = outerOpposed;
    return result;
  }
}
