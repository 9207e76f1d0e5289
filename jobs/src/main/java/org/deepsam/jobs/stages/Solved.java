package org.deepsam.jobs.stages;

import org.deepsam.solver.solution.Certificate;
import org.deepsam.solver.training.Checkpoint;
import java.util.List;
import org.deepsam.solver.solution.Solution;

/**
 * What the solve stage stores.
 *
 * @param equations the signature of the flow and drift that were solved
 */
public record Solved(
    Solution solution, String equations, Certificate certificate, List<Checkpoint.Measurement> curve, String engine, String device) {
  /** The time in the training loop, without set-up or checks. */
  public double trainSeconds() {
    return curve.get(curve.size() - 1).seconds();
  }
}
