package org.deepsam.solver.training;

import java.util.Collections;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Node;
import org.ejml.data.DMatrixRMaj;

/** The flow at some samples, with a row for each, in double precision. It serves one thread. */
final class SampleFlows {
  private static final int LANES = 16;

  private final List<double[]> steadyStates;
  private final List<double[]> distributions;
  private final List<double[]> states;
  private final BatchFunction flow;
  private final DMatrixRMaj unmoved;

  SampleFlows(Economy economy, List<Centre> samples) {
    SteadyStateInput steady = new SteadyStateInput(economy);
    Node distribution = Node.input(economy.cellCount());
    Node state = Node.input(economy.stateCount());
    Node move = Node.input(economy.valueCount());
    steadyStates =
        samples.stream()
            .map(sample -> sample.steady().withValuesByState(new double[0]).packed())
            .toList();
    distributions = samples.stream().map(Centre::distribution).toList();
    states = samples.stream().map(sample -> Vectors.oneHot(state.size(), sample.state())).toList();
    flow =
        new BatchFunction(
            new ProgramBuilder(new ReferenceEngine(), LANES),
            List.of(steady.node(), distribution, state, move),
            economy
                .terms(steady.flatValues().plus(move), distribution, state, steady.free())
                .flow());
    unmoved = at(Collections.nCopies(samples.size(), new double[move.size()]));
  }

  /** With the values held at the steady state's. */
  DMatrixRMaj unmoved() {
    return unmoved;
  }

  /** With the steady state's values moved by each sample's row. */
  DMatrixRMaj movedBy(DMatrixRMaj moves) {
    return at(List.of(moves.get2DData()));
  }

  private DMatrixRMaj at(List<double[]> moves) {
    return new DMatrixRMaj(
        flow.apply(List.of(steadyStates, distributions, states, moves)).toArray(double[][]::new));
  }
}
