package org.deepsam.language;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * Picks entries of a tensor: by another index over the same set, by a shift, by label or by value.
 */
final class Subscripts {
  private Subscripts() {}

  /** Where along one axis to read: at an index plus an offset, or at the offset alone. */
  private record Reading(@Nullable Axis index, int offset) {}

  /** An entry past either end is zero. */
  static Tensor apply(Scope scope, Tensor tensor, Formula entry) {
    requireOwnShocks(scope, entry);
    // A table by a shock's state is already at the current one.
    List<Formula> subscripts =
        entry.operands().stream()
            .filter(
                subscript ->
                    subscript.kind() != Formula.Kind.NAME
                        || scope.shocks().index(subscript.text()).isEmpty())
            .toList();
    List<Axis> axes = tensor.axes();
    if (subscripts.size() != axes.size()) {
      throw scope.source.error(
          entry.at(),
          axes.isEmpty()
              ? entry.text() + " is one number, and takes no index."
              : entry.text()
                  + " is over "
                  + Scope.show(axes)
                  + ", so it takes "
                  + axes.size()
                  + (axes.size() == 1 ? " index" : " indices")
                  + ", or no brackets at all.");
    }
    List<Reading> readings =
        IntStream.range(0, axes.size())
            .mapToObj(
                k ->
                    read(
                        scope,
                        scope.index(axes.get(k)),
                        subscripts.get(k),
                        entry.text() + " is over " + Scope.show(axes)))
            .toList();
    List<Axis> result =
        readings.stream().map(Reading::index).filter(Objects::nonNull).distinct().toList();
    Node node = Node.of(tensor);
    int[] from = new int[Shapes.size(result)];
    for (int k = 0; k < axes.size(); k++) {
      Axis index = readings.get(k).index;
      int stride =
          index == null ? 1 : Shapes.size(result.subList(result.indexOf(index) + 1, result.size()));
      int size = axes.get(k).size();
      for (int e = 0; e < from.length; e++) {
        int at = (index == null ? 0 : e / stride % size) + readings.get(k).offset;
        from[e] = from[e] < 0 || at < 0 || at >= size ? -1 : from[e] * size + at;
      }
    }
    Node padded =
        Arrays.stream(from).anyMatch(at -> at < 0)
            ? Node.concat(List.of(node, Node.constant(0)))
            : node;
    return padded
        .select(Arrays.stream(from).map(at -> at < 0 ? node.size() : at).toArray())
        .over(result);
  }

  /** A shock in the brackets must be one that the table was declared over, and be there once. */
  private static void requireOwnShocks(Scope scope, Formula entry) {
    List<String> declared =
        scope.text.require(entry.at()).subscripts().stream().map(Formula::text).toList();
    Set<String> unused = new HashSet<>(declared);
    for (Formula subscript : entry.operands()) {
      if (subscript.kind() == Formula.Kind.NAME
          && scope.shocks().index(subscript.text()).isPresent()
          && !unused.remove(subscript.text())) {
        throw scope.source.error(
            subscript.at(),
            entry.text()
                + (declared.isEmpty() ? " is not declared over a shock" : " is over " + declared)
                + ", so the shock "
                + subscript.text()
                + " does not belong here.");
      }
    }
  }

  private static Reading read(Scope scope, Index slot, Formula subscript, String shape) {
    boolean shifted =
        subscript.isOperator("+", "-")
            && subscript.operand(1).kind() == Formula.Kind.NUMBER
            && subscript.operand(1).text().matches("\\d{1,6}");
    Formula name = shifted ? subscript.operand(0) : subscript;
    Index given = name.kind() == Formula.Kind.NAME ? scope.indices.get(name.text()) : null;
    if (given == null) {
      return new Reading(null, position(scope.source, slot, subscript));
    }
    if (!given.set().equals(slot.set())) {
      throw scope.source.error(
          name.at(),
          shape + ", so " + slot.name() + " belongs here, or a second index over its entries.");
    }
    return new Reading(
        given.axis(),
        shifted ? Integer.parseInt(subscript.text() + subscript.operand(1).text()) : 0);
  }

  /** Counted from zero, of a label, a value of the index, or a count from first or last. */
  static int position(Source source, Index index, Formula entry) {
    List<String> labels = index.axis().labels();
    boolean counted = entry.isOperator("+", "-") && entry.operand(1).text().matches("\\d{1,6}");
    Formula end = counted ? entry.operand(0) : entry;
    int position = entry.kind() == Formula.Kind.NAME ? labels.indexOf(entry.text()) : -1;
    if (position < 0 && end.kind() == Formula.Kind.NAME && end.at().is("first", "last")) {
      position =
          (end.at().is("first") ? 0 : index.size() - 1)
              + (counted ? Integer.parseInt(entry.text() + entry.operand(1).text()) : 0);
    } else if (position < 0) {
      position =
          IntStream.range(0, index.values().size())
              .filter(k -> literal(index.values().get(k)) == literal(entry))
              .findFirst()
              .orElse(-1);
    }
    if (position < 0 || position >= index.size()) {
      throw source.error(
          entry.at(),
          "This is not an entry of "
              + index.name()
              + ". "
              + (index.values().isEmpty()
                  ? Text.suggest(entry.text(), labels)
                  : "Write "
                      + index.name()
                      + ", a shift such as "
                      + index.name()
                      + " + 1, one of its values, first, first + 1 or last."));
    }
    return position;
  }

  /** NaN unless it is a number, with or without a minus sign. */
  private static double literal(Formula formula) {
    if (formula.at().is("-") && formula.operands().size() == 1) {
      return -literal(formula.operand(0));
    }
    return formula.kind() == Formula.Kind.NUMBER ? Double.parseDouble(formula.text()) : Double.NaN;
  }
}
