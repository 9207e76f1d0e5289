package org.deepsam.solver.engine.reference;

import static org.deepsam.common.Vectors.addScaled;
import static org.deepsam.solver.engine.reference.DoubleMatrix.rowsOf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode.LayerUse;

/**
 * Evaluates each node in turn into its own rows. Selecting and joining only share rows. A node that
 * is read once, in order, has no rows: each is made as its reader asks for it, which keeps large
 * tables out of memory.
 */
final class ReferenceProgram implements Runnable {
  private final ProgramBuilder builder;
  private final Map<Node, double[][]> rows = new HashMap<>();
  private final Map<Node, IntFunction<double[]>> streamed = new HashMap<>();
  private final Map<Double, double[]> constants = new HashMap<>();
  private final List<Runnable> steps = new ArrayList<>();

  ReferenceProgram(ProgramBuilder builder) {
    this.builder = builder;
    Map<Node, Integer> readers = new HashMap<>();
    Set<Node> stored = new HashSet<>(builder.results());
    for (Node node : builder.nodes()) {
      for (Node operand : node.operands()) {
        if (readers.merge(operand, 1, Integer::sum) > 1
            || !(isElementwise(node) || node.op() == Node.Op.SCATTER)) {
          stored.add(operand);
        }
      }
    }
    for (Node node : builder.nodes()) {
      if (isElementwise(node) && !stored.contains(node)) {
        double[] scratch = new double[builder.lanes()];
        streamed.put(node, elementwise(node, row -> scratch));
      } else {
        rows.put(node, plan(node));
      }
    }
    for (ProgramBuilder.Output output : builder.allOutputs()) {
      double[][] from = of(output.node());
      double[][] to = rowsOf(output.matrix());
      forEachRow(to.length, row -> System.arraycopy(from[row], 0, to[row], 0, builder.lanes()));
    }
    builder.allGradients().forEach(this::planGradient);
  }

  @Override
  public void run() {
    for (int step = 0; step < steps.size(); step++) {
      steps.get(step).run();
    }
  }

  private double[][] of(Node node) {
    return Objects.requireNonNull(rows.get(node));
  }

  private double[][] plan(Node node) {
    return switch (node.op()) {
      case INPUT -> rowsOf(builder.sourceOf(node));
      case CONSTANT ->
          Arrays.stream(node.values()).mapToObj(this::constant).toArray(double[][]::new);
      case SELECT -> {
        double[][] source = of(node.operand(0));
        yield Arrays.stream(node.index()).mapToObj(e -> source[e]).toArray(double[][]::new);
      }
      case CONCAT ->
          node.operands().stream()
              .flatMap(part -> Arrays.stream(of(part)))
              .toArray(double[][]::new);
      case SCATTER, ADD, MULTIPLY, MAP, CHOOSE, DENSE, DENSE_BACK -> planArithmetic(node);
    };
  }

  private static boolean isElementwise(Node node) {
    return node.op() == Node.Op.ADD || node.op() == Node.Op.MULTIPLY || node.op() == Node.Op.MAP;
  }

  private IntFunction<double[]> reader(Node node) {
    double[][] own = rows.get(node);
    return own == null ? Objects.requireNonNull(streamed.get(node)) : row -> own[row];
  }

  /** Computes one row into its target, and returns that. */
  private IntFunction<double[]> elementwise(Node node, IntFunction<double[]> target) {
    IntFunction<double[]> x = reader(node.operand(0));
    IntFunction<double[]> y = reader(node.operand(node.operands().size() - 1));
    return switch (node.op()) {
      case ADD -> row -> add(target.apply(row), x.apply(row), y.apply(row));
      case MULTIPLY -> row -> multiply(target.apply(row), x.apply(row), y.apply(row));
      default -> row -> map(target.apply(row), node.function(), x.apply(row));
    };
  }

  private double[][] planArithmetic(Node node) {
    double[][] out = new double[node.size()][builder.lanes()];
    switch (node.op()) {
      case SCATTER -> {
        int[] index = node.index();
        IntFunction<double[]> x = reader(node.operand(0));
        forEachRow(out.length, row -> Arrays.fill(out[row], 0));
        forEachRow(index.length, row -> addScaled(out[index[row]], 1, x.apply(row)));
      }
      case CHOOSE -> {
        double[][] x = of(node.operand(0));
        double[][] y = of(node.operand(1));
        double[][] yes = of(node.operand(2));
        double[][] no = of(node.operand(3));
        forEachRow(out.length, row -> choose(out[row], x[row], y[row], yes[row], no[row]));
      }
      case ADD, MULTIPLY, MAP -> {
        IntFunction<double[]> computed = elementwise(node, row -> out[row]);
        steps.add(() -> Arrays.setAll(out, computed));
      }
      default -> {
        double[][] x = of(node.operand(0));
        double[][] weights = rowsOf(builder.weightsOf(node.layer()));
        steps.add(() -> DoubleMatrix.multiply(out, weights, node.op() == Node.Op.DENSE, x));
      }
    }
    return out;
  }

  private void planGradient(ProgramBuilder.Gradient gradient) {
    Matrix total = gradient.matrix();
    Matrix term = new DoubleMatrix(total.rows(), total.columns());
    double[][] byLane = new double[builder.lanes()][total.columns()];
    steps.add(
        () -> {
          double keep = 0;
          for (LayerUse use : gradient.uses()) {
            DoubleMatrix.transpose(byLane, of(use.adjoint()));
            DoubleMatrix.multiply(rowsOf(term), of(use.input()), false, byLane);
            total.blend(keep, 1, term);
            keep = 1;
          }
        });
  }

  private double[] constant(double value) {
    return constants.computeIfAbsent(
        value,
        v -> {
          double[] row = new double[builder.lanes()];
          Arrays.fill(row, v);
          return row;
        });
  }

  private void forEachRow(int count, IntConsumer action) {
    steps.add(
        () -> {
          for (int row = 0; row < count; row++) {
            action.accept(row);
          }
        });
  }

  private static double[] add(double[] out, double[] x, double[] y) {
    for (int lane = 0; lane < out.length; lane++) {
      out[lane] = x[lane] + y[lane];
    }
    return out;
  }

  private static double[] multiply(double[] out, double[] x, double[] y) {
    for (int lane = 0; lane < out.length; lane++) {
      out[lane] = x[lane] * y[lane];
    }
    return out;
  }

  private static void choose(double[] out, double[] x, double[] y, double[] yes, double[] no) {
    for (int lane = 0; lane < out.length; lane++) {
      out[lane] = Node.choose(x[lane], y[lane], yes[lane], no[lane]);
    }
  }

  private static double[] map(double[] out, Elementwise function, double[] x) {
    for (int lane = 0; lane < out.length; lane++) {
      // The lanes of a Jacobian share one point.
      boolean repeated = lane > 0 && Double.compare(x[lane], x[lane - 1]) == 0;
      out[lane] = repeated ? out[lane - 1] : function.apply(x[lane]);
    }
    return out;
  }
}
