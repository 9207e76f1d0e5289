package org.deepsam.solver.paths;

import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;

/** Moves a batch's distributions as the model says they jump when the aggregate state switches. */
final class SwitchJumps {
  private final Batch batch;
  private final Matrix next;
  private final Matrix shift;
  private final Runnable program;

  SwitchJumps(Policy policy) {
    batch = policy.batch;
    Terms terms = policy.terms(batch.state, policy.equation.in(batch.state));
    Node destination = Node.input(batch.state.size());
    ProgramBuilder builder = policy.builder();
    next = builder.input(destination);
    shift = builder.output(terms.switchShift(destination));
    program = policy.compile(builder);
  }

  /** From the batch's present states. A lane that stays in its state does not move. */
  void into(int[] states) {
    Batch.writeStates(next, states);
    program.run();
    batch.departures().blend(1, 1, shift);
  }
}
