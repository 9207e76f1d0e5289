package org.deepsam.solver.paths;

import java.util.Map;
import java.util.function.IntFunction;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.Fault;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.MeanSquares;

/** How agents decide along a path. Unless a subclass says otherwise, they follow the solution. */
public class Policy {
  final Batch batch;
  final MasterEquation equation;

  public Policy(LoadedNetwork network) {
    batch = new Batch(network);
    equation = network.equation();
  }

  /**
   * How the distribution moves in a state.
   *
   * @param solved the master equation in that state, where the network is evaluated
   */
  Terms terms(Node state, MasterEquation.InState solved) {
    return solved.terms();
  }

  /** The pull back to the conserved totals stops rounding from building up in them. */
  final Node drift(Terms terms) {
    return terms.restoringDrift().times(pace(terms).repeat(terms.drift().size()));
  }

  /** The years that pass in a year of a leg. */
  Node pace(Terms terms) {
    return Node.constant(1);
  }

  /** Called at the start of each leg, once the distributions have jumped. */
  void beforeLeg(int leg) {}

  /** The input that holds the departures as they move. */
  Node moving() {
    return equation.departure();
  }

  /** A program with every input of the {@link #terms} connected. */
  ProgramBuilder builder() {
    return batch.builder(batch.departures());
  }

  /** Compiles a program that began as a {@link #builder}. */
  Runnable compile(ProgramBuilder builder) {
    return builder.compile();
  }

  /** Where programs leave each lane's drift. */
  Matrix drifts() {
    return batch.stepper.slope();
  }

  /** Called after each run of such a program, to set the slope of the next step. */
  void afterDrift() {}

  /** Called at the start of each leg, and before each of its later steps. */
  void beforeStep() {}

  /** The faults that end a path, among those found in the lanes. */
  Map<Integer, Fault> pathFaults(Map<Integer, Fault> byLane) {
    return byLane;
  }

  /** One path's mean squared residual, from those of the lanes. */
  MeanSquares pathResidual(int path, IntFunction<MeanSquares> ofLane) {
    return ofLane.apply(path);
  }
}
