package org.deepsam.language;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;

/**
 * A model's values, its distributions or its prices, laid end to end as the one tensor that the
 * solver takes.
 */
final class Members {
  final List<Statement> members;
  private final Scope scope;
  private final List<Axis> axes;

  Members(Scope scope, List<Statement> members) {
    this.scope = scope;
    this.members = members;
    if (size() > TextModel.MAX_UNKNOWNS) {
      throw tooMany();
    }
    axes =
        members.size() == 1
            ? scope.axes(members.get(0))
            : members.isEmpty()
                ? List.of()
                : List.of(
                    new Axis(
                        "entry",
                        members.stream()
                            .flatMap(
                                member ->
                                    Shapes.labels(scope.axes(member)).stream()
                                        .map(
                                            label ->
                                                member.text()
                                                    + (label.isEmpty() ? "" : ":" + label)))
                            .toList()));
  }

  long size() {
    return members.stream().mapToLong(this::size).sum();
  }

  private int size(Statement member) {
    return Shapes.size(scope.axes(member));
  }

  private BadInputException tooMany() {
    return scope.source.error(
        members.get(members.size() - 1).name(),
        "The values may have at most "
            + TextModel.MAX_UNKNOWNS
            + " entries together, and so may the distributions. Use smaller indices.");
  }

  /** Each part is over its member's axes, after the leading ones. */
  Tensor join(List<Axis> leading, Function<Statement, Tensor> part) {
    int blocks = Shapes.size(leading);
    List<Node> parts =
        members.stream()
            .map(
                member ->
                    Node.of(
                        part.apply(member)
                            .expand(
                                Stream.concat(leading.stream(), scope.axes(member).stream())
                                    .toList())))
            .toList();
    return Node.concat(
            IntStream.range(0, blocks)
                .boxed()
                .flatMap(
                    block ->
                        parts.stream()
                            .map(
                                node ->
                                    node.slice(block * node.size() / blocks, node.size() / blocks)))
                .toList())
        .over(Stream.concat(leading.stream(), axes.stream()).toList());
  }

  Tensor part(Tensor whole, Statement member) {
    return Node.of(whole).slice(offset(member), size(member)).over(scope.axes(member));
  }

  int offset(Statement member) {
    return members.stream().takeWhile(other -> !other.equals(member)).mapToInt(this::size).sum();
  }

  /** For messages: the member at a position, and where in it, as in "V at a 0.5, l 2". */
  Map.Entry<Statement, String> locate(int position) {
    int within = position;
    int k = 0;
    for (; within >= size(members.get(k)); k++) {
      within -= size(members.get(k));
    }
    return Map.entry(
        members.get(k), members.get(k).text() + Shapes.locate(scope.axes(members.get(k)), within));
  }
}
