package org.deepsam.language;

import java.util.stream.IntStream;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;

/**
 * An index whose entries are fixed numbers that rise, so that one can move or take slopes along it.
 */
record Grid(Axis axis, double[] nodes) {
  static Grid of(Evaluator evaluator, Formula name) {
    Index index = evaluator.scope.index(name);
    boolean fixed =
        index.values().stream()
            .flatMap(entry -> entry.parts().stream())
            .noneMatch(
                part -> part.kind() == Formula.Kind.NAME && evaluator.scope.isFree(part.text()));
    double[] nodes =
        index.values().isEmpty() || !fixed
            ? new double[0]
            : Node.of(evaluator.named(name.at())).values();
    if (nodes.length < 2
        || IntStream.range(1, nodes.length).anyMatch(k -> !(nodes[k] > nodes[k - 1]))) {
      throw evaluator.scope.source.error(
          name.at(),
          name.text()
              + " must be a grid, or a list of fixed numbers that rise. Between labels, use jump.");
    }
    return new Grid(index.axis(), nodes);
  }

  /** From a node to the next. Past either end, it is the nearest gap. */
  double gapAbove(int node) {
    int lower = Math.max(0, Math.min(nodes.length - 2, node));
    return nodes[lower + 1] - nodes[lower];
  }
}
