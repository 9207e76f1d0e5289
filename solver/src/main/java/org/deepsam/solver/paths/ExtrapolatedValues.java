package org.deepsam.solver.paths;

import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;

/**
 * Spares the network within a time step: the stages take their values from the line through those
 * at the starts of this step and the last. That is of second order too, but is stable only where
 * the values' feedback on the drift is weak, so it must be tried against the plain method.
 */
final class ExtrapolatedValues {
  private final Policy policy;
  private final Node input;
  private final Matrix now;
  private final Matrix before;
  private final Matrix staged;

  ExtrapolatedValues(Policy policy) {
    this.policy = policy;
    Engine engine = policy.batch.network.engine();
    input = Node.input(policy.equation.economy().valueCount());
    now = engine.matrix(input.size(), Batch.LANES);
    before = engine.matrix(input.size(), Batch.LANES);
    staged = engine.matrix(input.size(), Batch.LANES);
  }

  /** For the programs that run at the start of a step. */
  void record(ProgramBuilder builder, Node values) {
    builder.output(values, now);
  }

  /** The drift in a state, at the values that {@link #moveTo} sets. */
  ProgramBuilder drift(Node state) {
    Node departure = policy.equation.departure();
    ProgramBuilder builder = policy.builder();
    builder.input(input, staged);
    builder.output(
        policy.drift(policy.equation.terms(input, departure, departure, state)), policy.drifts());
    return builder;
  }

  /** The time since the start of this step, in lengths of the last. */
  void moveTo(double steps) {
    staged.blend(0, 1 + steps, now, -steps, before);
  }

  void endStep() {
    before.set(now);
  }
}
