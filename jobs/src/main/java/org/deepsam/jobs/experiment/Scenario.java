package org.deepsam.jobs.experiment;

import java.util.List;
import java.util.Map;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.jspecify.annotations.Nullable;

/**
 * One line of an experiment.
 *
 * @param job with this scenario's changes to the model
 * @param sameAs an earlier scenario whose calibrated parameters this one takes, or empty
 * @param startLike an earlier scenario whose initial condition this one takes, or empty
 * @param against an earlier scenario from which this one is reported as a difference, or empty
 * @param ownValues of free parameters, in place of the estimate's
 */
record Scenario(
    String name,
    Job job,
    ScenarioStart start,
    ScenarioPlan plan,
    Method method,
    @Nullable Calibration calibration,
    String sameAs,
    String startLike,
    String against,
    Map<String, Double> ownValues,
    @Nullable HeldTarget held) {
  /**
   * Chooses the job's free parameters so that some entries of the series hit their targets at one
   * date.
   *
   * @param values the targets, in the experiment's first unit; empty if they come from {@code like}
   * @param like an earlier scenario whose values are the targets, or empty
   */
  record Calibration(int[] entries, int date, double[] values, String like) {}

  Scenario reporting(List<String> series) {
    return new Scenario(
        name,
        job,
        start,
        new ScenarioPlan(plan.shocks(), plan.motions(), plan.horizon(), plan.feedback(), series),
        method,
        calibration,
        sameAs,
        startLike,
        against,
        ownValues,
        held);
  }
}
