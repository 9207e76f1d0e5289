package org.deepsam.language;

import java.util.Optional;
import org.deepsam.common.Vectors;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;

/** The test {@code x == y}, of numbers, or of an index or a shock against one of its labels. */
final class Equality {
  private final Evaluator evaluator;
  private final Scope scope;

  Equality(Evaluator evaluator) {
    this.evaluator = evaluator;
    scope = evaluator.scope;
  }

  /** One where the two sides are equal. */
  Tensor of(Formula comparison) {
    Formula left = comparison.operand(0);
    Formula right = comparison.operand(1);
    Tensor equal =
        label(left, right)
            .or(() -> label(right, left))
            .orElseGet(() -> Conditions.isEqual(evaluator.value(left), evaluator.value(right)));
    requirePossible(comparison.at(), left, right, equal);
    requirePossible(comparison.at(), right, left, equal);
    return equal;
  }

  /** Empty if the comparison is of numbers. */
  private Optional<Tensor> label(Formula subject, Formula label) {
    Formula name = withoutNext(subject);
    if (label.kind() != Formula.Kind.NAME || !(is(name, Kind.INDEX) || is(name, Kind.SHOCK))) {
      return Optional.empty();
    }
    if (scope.text.find(label.text()).isPresent()
        && scope.text.find(name.text()).filter(BrownianShocks::is).isPresent()) {
      return Optional.empty();
    }
    Optional<Index> shock = scope.shocks().index(name.text());
    Index index = shock.orElseGet(() -> scope.index(name));
    Index other = scope.indices.get(label.text());
    if (other != null && other.set().equals(index.set()) && !other.name().equals(index.name())) {
      return Optional.of(Tensor.tabulate(index.axis(), other.axis(), (k, l) -> k == l ? 1 : 0));
    }
    if (!index.axis().labels().contains(label.text())
        && scope.text.find(label.text()).isPresent()) {
      return Optional.empty();
    }
    int entry = Subscripts.position(scope.source, index, label);
    Tensor at = Tensor.tabulate(index.axis(), k -> k == entry ? 1 : 0);
    if (shock.isEmpty()) {
      return Optional.of(at);
    }
    return Optional.of(
        name.equals(subject) ? evaluator.current(at, name.at()) : evaluator.next(at, subject.at()));
  }

  /** A test against a fixed number that can never be true is a mistake. */
  private void requirePossible(Token at, Formula subject, Formula other, Tensor equal) {
    if (is(subject, Kind.INDEX) && isNumbersAndParameters(other) && isNeverTrue(equal)) {
      throw scope.source.error(
          at,
          "No entry of "
              + subject.text()
              + " has this value. Choose a size of the grid that gives it one, or test a range,"
              + " as in abs("
              + subject.text()
              + ") < 0.1.");
    }
    Formula name = withoutNext(subject);
    Optional<Index> shock =
        is(name, Kind.SHOCK) ? scope.shocks().index(name.text()) : Optional.empty();
    if (shock.isPresent()
        && !(other.kind() == Formula.Kind.NAME
            && shock.get().axis().labels().contains(other.text()))
        && isNumbersAndParameters(other)
        && isNeverTrue(
            Conditions.isEqual(
                evaluator.levels(scope.text.require(name.at()), name.at()),
                evaluator.value(other)))) {
      throw scope.source.error(
          at,
          "No state of "
              + name.text()
              + " has this value. Test a state by its label, as in "
              + name.text()
              + " == "
              + shock.get().axis().labels().get(0)
              + ".");
    }
  }

  private static boolean isNeverTrue(Tensor test) {
    return Node.of(test).isConstant() && Vectors.maxAbs(Node.of(test).values()) == 0;
  }

  private boolean isNumbersAndParameters(Formula formula) {
    return formula.parts().stream()
        .flatMap(part -> scope.text.find(part.text()).stream())
        .allMatch(found -> found.kind() == Kind.PARAMETER);
  }

  private static Formula withoutNext(Formula formula) {
    return formula.kind() == Formula.Kind.CALL && formula.at().is("next")
        ? formula.operand(0)
        : formula;
  }

  private boolean is(Formula name, Kind kind) {
    return name.kind() == Formula.Kind.NAME
        && scope.text.find(name.text()).filter(found -> found.kind() == kind).isPresent();
  }
}
