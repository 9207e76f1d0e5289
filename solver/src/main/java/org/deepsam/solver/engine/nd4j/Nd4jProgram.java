package org.deepsam.solver.engine.nd4j;

import static org.deepsam.solver.engine.nd4j.Nd4jMatrix.arrayOf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode.LayerUse;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.Op;
import org.nd4j.linalg.api.ops.impl.scalar.Step;
import org.nd4j.linalg.api.ops.impl.transforms.floating.Sqrt;
import org.nd4j.linalg.api.ops.impl.transforms.same.Reciprocal;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Erf;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Erfc;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Exp;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Log;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Sigmoid;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Tanh;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** One or two ND4J operations for each node, on arrays of entries by lanes that are made once. */
final class Nd4jProgram implements Runnable {
  private final ProgramBuilder builder;
  private final Map<Node, INDArray> arrays = new HashMap<>();
  private final List<Runnable> steps = new ArrayList<>();

  Nd4jProgram(ProgramBuilder builder) {
    this.builder = builder;
    for (Node node : builder.nodes()) {
      arrays.put(node, node.op() == Node.Op.INPUT ? arrayOf(builder.sourceOf(node)) : plan(node));
    }
    for (ProgramBuilder.Output output : builder.allOutputs()) {
      copy(arrayOf(output.matrix()), of(output.node()));
    }
    builder.allGradients().forEach(this::planGradient);
  }

  @Override
  public void run() {
    steps.forEach(Runnable::run);
  }

  private INDArray of(Node node) {
    return Objects.requireNonNull(arrays.get(node));
  }

  private INDArray plan(Node node) {
    Nd4jMatrix result = new Nd4jMatrix(node.size(), builder.lanes());
    INDArray out = arrayOf(result);
    if (node.isConstant()) {
      result.writeLanes(Collections.singletonList(node.values()));
      return out;
    }
    INDArray x = of(node.operand(0));
    switch (node.op()) {
      case SELECT -> gather(out, x, node.index());
      case SCATTER -> scatter(out, x, node.index());
      case CONCAT -> {
        int from = 0;
        for (Node part : node.operands()) {
          copy(rows(out, from, part.size()), of(part));
          from += part.size();
        }
      }
      case ADD -> custom("add", out, x, of(node.operand(1)));
      case MULTIPLY -> custom("multiply", out, x, of(node.operand(1)));
      case MAP -> steps.add(map(node.function(), x, out));
      case CHOOSE -> choose(out, x, of(node.operand(1)), of(node.operand(2)), of(node.operand(3)));
      default -> {
        INDArray weights = arrayOf(builder.weightsOf(node.layer()));
        steps.add(
            Nd4jMatrix.product(out, node.op() == Node.Op.DENSE ? weights.transpose() : weights, x));
      }
    }
    return out;
  }

  private static Runnable map(Elementwise function, INDArray x, INDArray out) {
    return switch (function) {
      case EXP -> executing(new Exp(x, out));
      case LOG -> executing(new Log(x, out));
      case SQRT -> executing(new Sqrt(x, out));
      case RECIPROCAL -> executing(new Reciprocal(x, out));
      case TANH -> executing(new Tanh(x, out));
      case LOGISTIC -> executing(new Sigmoid(x, out));
      case STEP -> executing(new Step(x, out, 0));
      case ERF -> executing(new Erf(x, out));
      case ERFC -> executing(new Erfc(x, out));
      // ND4J lacks these, so they are computed on the host.
      case INVERSE_ERFC, ALTERNATING ->
          () ->
              out.assign(
                  Nd4j.create(
                      ArrayUtil.toFloats(
                          Arrays.stream(x.data().asDouble()).map(function::apply).toArray()),
                      out.shape(),
                      'c'));
    };
  }

  private static Runnable executing(Op op) {
    return () -> Nd4j.getExecutioner().exec(op);
  }

  private void choose(INDArray out, INDArray x, INDArray y, INDArray yes, INDArray no) {
    INDArray holds = Nd4j.zeros(DataType.BOOL, out.shape());
    INDArray otherwise = out.like();
    custom("less_equal", holds, x, y);
    custom("select", otherwise, holds, no, out.like().assign(Double.NaN));
    custom("greater", holds, x, y);
    custom("select", out, holds, yes, otherwise);
  }

  private void gather(INDArray out, INDArray source, int[] index) {
    DynamicCustomOp op =
        DynamicCustomOp.builder("gather")
            .addInputs(source, Nd4j.createFromArray(index))
            .addIntegerArguments(0)
            .addOutputs(out)
            .build();
    steps.add(() -> Nd4j.exec(op));
  }

  /**
   * Gathers each sum's terms into slabs, padded with zeros, and adds the slabs. No atomics, so no
   * races.
   */
  private void scatter(INDArray out, INDArray source, int[] index) {
    int size = out.rows();
    int[] counts = new int[size];
    int[] slots = Arrays.stream(index).map(target -> counts[target]++ * size + target).toArray();
    int depth = Arrays.stream(counts).max().orElseThrow();
    int[] terms = new int[depth * size];
    Arrays.fill(terms, index.length);
    for (int e = 0; e < index.length; e++) {
      terms[slots[e]] = e;
    }
    INDArray padded = source;
    if (terms.length > index.length) {
      padded = Nd4jMatrix.zeros(index.length + 1, builder.lanes());
      copy(rows(padded, 0, index.length), source);
    }
    INDArray slabs = depth == 1 ? out : Nd4jMatrix.zeros(terms.length, builder.lanes());
    gather(slabs, padded, terms);
    for (int left = depth; left > 1; left -= left / 2) {
      INDArray head = rows(slabs, 0, left / 2 * size);
      custom(
          "add",
          left == 2 ? out : head,
          head,
          rows(slabs, (left - left / 2) * size, left / 2 * size));
    }
  }

  private void planGradient(ProgramBuilder.Gradient gradient) {
    INDArray total = arrayOf(gradient.matrix());
    INDArray term = Nd4jMatrix.zeros(total.rows(), total.columns());
    for (int u = 0; u < gradient.uses().size(); u++) {
      LayerUse use = gradient.uses().get(u);
      steps.add(
          Nd4jMatrix.product(
              u == 0 ? total : term, of(use.input()), of(use.adjoint()).transpose()));
      if (u > 0) {
        custom("add", total, total, term);
      }
    }
  }

  private void custom(String name, INDArray out, INDArray... inputs) {
    DynamicCustomOp op = DynamicCustomOp.builder(name).addInputs(inputs).addOutputs(out).build();
    steps.add(() -> Nd4j.exec(op));
  }

  private void copy(INDArray to, INDArray from) {
    steps.add(() -> to.assign(from));
  }

  private static INDArray rows(INDArray array, int from, int count) {
    return array.get(NDArrayIndex.interval(from, from + count), NDArrayIndex.all());
  }
}
