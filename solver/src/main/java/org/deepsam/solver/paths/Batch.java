package org.deepsam.solver.paths;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.stepping.Stepper;

/** Distributions that move together, so that each network pass is a matrix product. */
public final class Batch {
  public static final int LANES = 64;

  final LoadedNetwork network;
  final Stepper stepper;

  /** One-hot in each lane's own aggregate state. */
  public final Node state;

  private final Matrix steadyStates;
  private final Matrix states;
  private int[] current = new int[0];

  public Batch(LoadedNetwork network) {
    this.network = network;
    Economy economy = network.economy();
    stepper = new Stepper(network.engine(), economy.cellCount(), LANES);
    steadyStates = network.engine().matrix(network.equation().steady().node().size(), LANES);
    states = network.engine().matrix(economy.stateCount(), LANES);
    state = Node.input(economy.stateCount());
  }

  /** Spare lanes repeat the last. */
  public void place(List<Start> starts) {
    steadyStates.writeLanes(starts.stream().map(start -> start.steady().packed()).toList());
    departures().writeLanes(starts.stream().map(Start::departure).toList());
  }

  /** Spare lanes repeat the last. */
  public void setStates(int... stateOfLane) {
    if (!Arrays.equals(current, stateOfLane)) {
      current = stateOfLane.clone();
      writeStates(states, stateOfLane);
    }
  }

  static void writeStates(Matrix oneHot, int[] stateOfLane) {
    oneHot.writeLanes(
        Arrays.stream(stateOfLane).mapToObj(z -> Vectors.oneHot(oneHot.rows(), z)).toList());
  }

  /** Each lane's distribution less its steady state's. */
  public Matrix departures() {
    return stepper.position();
  }

  /** A program that reads the batch, with the network evaluated at the given departures. */
  public ProgramBuilder builder(Matrix evaluatedAt) {
    ProgramBuilder builder = network.builder(LANES);
    builder.input(network.equation().steady().node(), steadyStates);
    builder.input(network.equation().departure(), evaluatedAt);
    builder.input(state, states);
    return builder;
  }
}
