package org.deepsam.solver.training;

import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode;
import org.deepsam.solver.network.MasterEquation;

/** One thread's part of a batch: its samples and their gradients. */
final class Shard {
  private final Sampler sampler;
  private final List<Matrix> gradients;
  private final Matrix pull;
  private final Matrix ones;
  private final Matrix loss;

  private final Runnable program;

  /** The weights are the trained layers', and then the equation's fixed ones. */
  Shard(Engine engine, MasterEquation equation, List<Matrix> weights, Sampler sampler) {
    this.sampler = sampler;
    int lanes = sampler.lanes();
    gradients =
        equation.layers().stream()
            .map(layer -> engine.matrix(layer.inputs(), layer.outputs()))
            .toList();
    Node state = Node.input(equation.economy().stateCount());
    Node mu = Node.input(1);
    ProgramBuilder builder = new ProgramBuilder(engine, lanes);
    sampler.feed(builder, equation, state);
    pull = builder.input(mu);
    ones = engine.matrix(1, lanes, Vectors.tabulate(lanes, lane -> 1));
    builder.weights(weights);
    // The gradient of ½|r − μ(v − v_old)|² at v = v_old: an implicit step of length 1/μ in false
    // time. A large μ moves v along the residual, which leads to the stable solution. At μ = 0 it
    // is least squares, which converges faster but to any solution.
    MasterEquation.InState at = equation.in(state);
    Node residual = equation.weighed(at.residual());
    int n = at.values().size();
    Node moved =
        equation.weighed(
            at.values().times(mu.repeat(n)).times(Node.constant(equation.economy().dynamic())));
    // Without units a residual above one is an outlier, and tanh keeps it from steering the step.
    Node seed = equation.isTrainedWithoutUnits() ? residual.map(Elementwise.TANH) : residual;

    builder.gradients(new ReverseMode(residual.minus(moved), seed), gradients);
    loss = builder.output(residual.meanSquare());
    program = builder.compile();
  }

  void differentiate(int step, double mu) {
    sampler.draw(step);
    pull.blend(0, mu, ones);
    program.run();
  }

  /** False if a sample of the last batch had no residual, which spoils the whole gradient. */
  boolean isUsable() {
    return Double.isFinite(Vectors.maxAbs(loss.toArray()));
  }

  Matrix gradient(int layer) {
    return gradients.get(layer);
  }
}
