package org.deepsam.simulation.experiment;

import java.util.List;

/**
 * What to simulate in one scenario. It is sent to executors as JSON.
 *
 * @param feedback false to hold agents' values at those of the starting distribution
 * @param series entries of the observables and details
 */
public record ScenarioPlan(Shocks shocks, Horizon horizon, boolean feedback, List<String> series) {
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
    return new ScenarioPlan(
        new Shocks(
            shocks.imposed(),
            shocks.first(),
            shocks.reachable(),
            random ? shocks.paths() : 0,
            shocks.seed(),
            shocks.redrawn()),
        shorter,
        feedback,
        series);
  }
}
