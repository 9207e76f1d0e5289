package org.deepsam.simulation.experiment;

import java.util.List;

/**
 * What to simulate in one scenario. It is sent to executors as JSON.
 *
 * @param feedback false to hold agents' values at those of the starting distribution
 * @param series entries of the observables and details
 */
public record ScenarioPlan(
    Shocks shocks, Motions motions, Horizon horizon, boolean feedback, List<String> series) {
  /** With no Brownian increments. */
  public ScenarioPlan(Shocks shocks, Horizon horizon, boolean feedback, List<String> series) {
    this(shocks, Motions.NONE, horizon, feedback, series);
  }

  public int paths() {
    return Math.max(1, shocks.paths());
  }

  /** Whether the result is a mean over random paths. */
  public boolean isRandom() {
    return shocks.paths() > 0;
  }

  /** The same plan, cut short. */
  public ScenarioPlan until(int date) {
    Horizon shorter = new Horizon(date, horizon.step());
    boolean random =
        shocks.redrawn()
            ? !shorter.endsBefore(shocks.imposedYears())
            : shorter.outlasts(shocks.imposedYears());
    boolean otherwise = shocks.drawsFirst() || (date > 0 && motions.random().length > 0);
    return new ScenarioPlan(
        shocks.over(random || otherwise ? shocks.paths() : 0, shocks.seed()),
        motions,
        shorter,
        feedback,
        series);
  }

  ScenarioPlan withoutImpulses() {
    return new ScenarioPlan(shocks, motions.withoutImpulses(), horizon, feedback, series);
  }

  /**
   * The same plan on shocks that it can share with another: the leader's paths and seed, and the
   * closer of their increments.
   */
  public ScenarioPlan pairedWith(ScenarioPlan other, boolean leads) {
    if (!isRandom() || !other.isRandom()) {
      return this;
    }
    Shocks leader = leads ? shocks : other.shocks;
    return new ScenarioPlan(
        shocks.over(leader.paths(), leader.seed()),
        new Motions(
            motions.random(),
            Math.max(motions.perStep(), other.motions.perStep()),
            motions.impulses(),
            motions.replayed()),
        horizon,
        feedback,
        series);
  }

  /** Whether a linear solution's paths differ. After an impulse, the later shocks cancel. */
  public boolean spreadsIfLinear() {
    return isRandom() && motions.impulses().isEmpty();
  }
}
