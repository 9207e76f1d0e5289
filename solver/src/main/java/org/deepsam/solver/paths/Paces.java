package org.deepsam.solver.paths;

import java.util.Arrays;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.stepping.TimeStep;

/** Lets each lane cover its own share of a {@link TimeStep}, by scaling its drift. */
final class Paces {
  private final Matrix slope;
  private final Matrix shares;
  private final Matrix scaled;
  private final Runnable program;

  Paces(Batch batch) {
    slope = batch.stepper.slope();
    Node drift = Node.input(slope.rows());
    Node share = Node.input(1);
    ProgramBuilder builder = new ProgramBuilder(batch.network.engine(), Batch.LANES);
    builder.input(drift, slope);
    shares = builder.input(share);
    scaled = builder.output(drift.times(share.repeat(drift.size())));
    program = builder.compile();
  }

  /** Spare lanes repeat the last. */
  void set(double[] shareOfLane) {
    shares.writeLanes(Arrays.stream(shareOfLane).mapToObj(one -> new double[] {one}).toList());
  }

  /** Call once after each evaluation of the drift. */
  void scaleSlope() {
    program.run();
    slope.set(scaled);
  }
}
