package org.deepsam.language;

import java.util.List;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;

/**
 * Optimal stopping, smoothed so that the threshold can move by less than a cell. An agent whose
 * value V is below the S of leaving chooses the rate of exit η = ((S − V)/ε)², at a cost of ⅔·η·(S
 * − V). The ε follows the mean of |V − S| over the cells, which takes the units out, and falls with
 * the number of nodes.
 *
 * @param gap how far V is below S
 */
record Stopping(Tensor gap, Tensor rate) {
  /**
   * The ε is this share of that mean, over the number of nodes. Exits then spread over several
   * nodes.
   */
  private static final double WIDTH = 0.5;

  /** A coarser grid is smoothed no more than this one, or agents would linger for years. */
  private static final int FEWEST_NODES = 100;

  static Stopping of(Evaluator evaluator, Statement stop) {
    Scope scope = evaluator.scope;
    List<Statement> values =
        stop.targets().isEmpty()
            ? scope.text.all(Kind.VALUE)
            : stop.targets().stream()
                .map(scope.text::require)
                .filter(target -> target.kind() == Kind.VALUE)
                .toList();
    if (values.size() != 1) {
      throw scope.source.error(
          stop.name(),
          "Say which one value decides, and whose mass leaves, as in: stop for V, g: value 0");
    }
    List<Axis> axes = scope.axes(values.get(0));
    Tensor worth = evaluator.table(stop.right(), axes);
    Tensor below = worth.minus(evaluator.named(values.get(0).name()));
    Tensor gap = below.atLeast(0);
    Tensor scale =
        Node.of(below).abs().over(below.axes()).sum().over(Shapes.size(axes)).plus(1e-12);
    int nodes = axes.stream().mapToInt(Axis::size).max().orElse(1);
    return new Stopping(gap, gap.over(scale.times(WIDTH / Math.max(FEWEST_NODES, nodes))).pow(2));
  }

  /** What it adds to the flow: the gain from leaving, less its cost. */
  Tensor gain() {
    return rate.times(gap).over(3);
  }

  /** Negative if there is no cell in which an agent stays. */
  Tensor staying() {
    return gap.isPositive().complement().sum().minus(0.5);
  }
}
