package org.deepsam.solver.engine.reference;

import static org.deepsam.solver.Vectors.addScaled;
import static org.deepsam.solver.engine.reference.DoubleMatrix.rowsOf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.Wiring;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode.LayerUse;

/** Evaluates each node in turn into its own rows. Selecting and joining only share rows. */
final class ReferenceProgram implements Runnable {
  private final Wiring wiring;
  private final Map<Node, double[][]> rows = new HashMap<>();
  private final Map<Double, double[]> constants = new HashMap<>();
  private final List<Runnable> steps = new ArrayList<>();

  ReferenceProgram(Wiring wiring) {
    this.wiring = wiring;
    for (Node node : wiring.nodes()) {
      rows.put(node, plan(node));
    }
    for (Wiring.Output output : wiring.allOutputs()) {
      double[][] from = of(output.node());
      double[][] to = rowsOf(output.matrix());
      forEachRow(to, row -> System.arraycopy(from[row], 0, to[row], 0, wiring.lanes()));
    }
    wiring.allGradients().forEach(this::planGradient);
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
      case INPUT -> rowsOf(wiring.sourceOf(node));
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
      case SCATTER, ADD, MULTIPLY, MAP, DENSE, DENSE_BACK -> planArithmetic(node);
    };
  }

  private double[][] planArithmetic(Node node) {
    double[][] out = new double[node.size()][wiring.lanes()];
    double[][] x = of(node.operand(0));
    double[][] y = of(node.operand(node.operands().size() - 1));
    switch (node.op()) {
      case SCATTER -> {
        int[] index = node.index();
        forEachRow(out, row -> Arrays.fill(out[row], 0));
        forEachRow(x, row -> addScaled(out[index[row]], 1, x[row]));
      }
      case ADD -> forEachRow(out, row -> add(out[row], x[row], y[row]));
      case MULTIPLY -> forEachRow(out, row -> multiply(out[row], x[row], y[row]));
      case MAP -> forEachRow(out, row -> map(out[row], node.function(), x[row]));
      default -> {
        double[][] weights = rowsOf(wiring.weightsOf(node.layer()));
        steps.add(() -> DoubleMatrix.multiply(out, weights, node.op() == Node.Op.DENSE, x));
      }
    }
    return out;
  }

  private void planGradient(Wiring.Gradient gradient) {
    Matrix total = gradient.matrix();
    Matrix term = new DoubleMatrix(total.rows(), total.columns());
    double[][] byLane = new double[wiring.lanes()][total.columns()];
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
          double[] row = new double[wiring.lanes()];
          Arrays.fill(row, v);
          return row;
        });
  }

  private void forEachRow(double[][] matrix, IntConsumer action) {
    steps.add(
        () -> {
          for (int row = 0; row < matrix.length; row++) {
            action.accept(row);
          }
        });
  }

  private static void add(double[] out, double[] x, double[] y) {
    for (int lane = 0; lane < out.length; lane++) {
      out[lane] = x[lane] + y[lane];
    }
  }

  private static void multiply(double[] out, double[] x, double[] y) {
    for (int lane = 0; lane < out.length; lane++) {
      out[lane] = x[lane] * y[lane];
    }
  }

  private static void map(double[] out, Elementwise function, double[] x) {
    for (int lane = 0; lane < out.length; lane++) {
      out[lane] = function.apply(x[lane]);
    }
  }
}
