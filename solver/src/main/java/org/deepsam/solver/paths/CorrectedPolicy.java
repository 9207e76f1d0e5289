package org.deepsam.solver.paths;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;

/**
 * The solution after one Newton step along given paths. Its values are v + e, where E·de/dt + L·e +
 * residual = 0, which is solved backward from the residuals that each path meets.
 */
public final class CorrectedPolicy extends Policy {
  /** Follows the solution, and keeps the residual at the start of each leg. */
  public static final class Recorder extends Policy {
    private final List<Dense> residuals = new ArrayList<>();
    private final Matrix residual;
    private final Runnable program;

    public Recorder(LoadedNetwork network) {
      super(network);
      ProgramBuilder builder = builder();
      residual = builder.output(equation.in(batch.state).residual());
      program = builder.compile();
    }

    @Override
    void beforeLeg(int leg) {
      program.run();
      residuals.add(Dense.of(residual.rows(), Batch.LANES, residual.toArray()));
    }
  }

  private final List<Dense> corrections;
  private final Node input;
  private final Matrix correction;

  /** The recorder has been along the legs, once. */
  public CorrectedPolicy(Recorder recorder, List<Leg> legs, FirstOrderSolution firstOrder) {
    super(recorder.batch.network);
    double[] dynamic = equation.economy().dynamic();
    input = Node.input(dynamic.length);
    correction = batch.network.engine().matrix(dynamic.length, Batch.LANES);
    corrections = recorder.residuals;
    // Beyond its end, a path is taken to keep its mean residual for ever.
    Dense later =
        firstOrder
            .absorbing(0)
            .times(corrections.stream().reduce(Dense::plus).orElseThrow().times(1.0 / legs.size()));
    Map<Float, LinearMap> absorbing = new HashMap<>();
    for (int leg = legs.size() - 1; leg >= 0; leg--) {
      float rate = (float) (1 / legs.get(leg).years());
      if (Float.isFinite(rate)) {
        later =
            absorbing
                .computeIfAbsent(rate, firstOrder::absorbing)
                .times(corrections.get(leg).plus(rate, later.scaledRows(dynamic)));
      }
      corrections.set(leg, later);
    }
  }

  @Override
  void beforeLeg(int leg) {
    correction.write(corrections.get(leg).entries());
  }

  @Override
  Terms terms(Node state, MasterEquation.InState solved) {
    return equation.terms(
        solved.values().plus(input), equation.departure(), equation.departure(), state);
  }

  @Override
  ProgramBuilder builder() {
    ProgramBuilder builder = super.builder();
    builder.input(input, correction);
    return builder;
  }
}
