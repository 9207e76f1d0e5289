package org.deepsam.simulation.simulator;

import org.deepsam.common.Vectors;

/** The moments at one parameter point. They are all NaN unless the status is {@link #OK}. */
public record Simulated(double[] moments, String status) {
  public static final String OK = "ok";

  static Simulated failed(int moments, String cause) {
    return new Simulated(Vectors.tabulate(moments, m -> Double.NaN), cause);
  }

  public boolean succeeded() {
    return status.equals(OK);
  }
}
