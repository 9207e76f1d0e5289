package org.deepsam.solver.paths;

import java.util.List;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;

/**
 * Moves a batch's cells by increments of the Brownian motions. Between increments they follow the
 * drift. In a linear model, time averages over such a path have exactly the diffusion's second
 * moments, and in any other they err by the square of the interval.
 */
final class BrownianMoves {
  private final Batch batch;
  private final Matrix increments;
  private final Matrix shift;
  private final Runnable program;

  BrownianMoves(Policy policy) {
    batch = policy.batch;
    Terms terms = policy.terms(batch.state, policy.equation.in(batch.state));
    Node given = Node.input(terms.motions().size());
    Node moves =
        Node.concat(terms.motions().stream().map(Terms.Motion::size).toList())
            .times(given)
            .times(policy.pace(terms).map(Elementwise.SQRT).repeat(given.size()));
    ProgramBuilder builder = policy.builder();
    increments = builder.input(given);
    shift =
        builder.output(
            moves.scatter(
                terms.motions().stream().mapToInt(Terms.Motion::cell).toArray(),
                terms.drift().size()));
    program = policy.compile(builder);
  }

  void by(List<double[]> ofLane) {
    increments.writeLanes(ofLane);
    program.run();
    batch.departures().blend(1, 1, shift);
  }
}
