package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;

/**
 * One path's increments of the Brownian motions, in order. The random ones are equally spaced, with
 * each reported date half way between two, where a snapshot is accurate to second order. The
 * surprises of an impulse fall on the dates themselves, and those of a replay half way between
 * them.
 */
final class Increments {
  private final Motions plan;
  private final Horizon horizon;
  private final int motions;
  private final List<SplittableRandom> streams;
  private final double[] speeds;

  /** By motion and date, in standard deviations. */
  private final double[][] imposed;

  private int drawn;
  private int nextSurprise = 1;

  Increments(Economy economy, double[] parameters, ScenarioPlan scenario, int path) {
    plan = scenario.motions();
    horizon = scenario.horizon();
    motions = economy.diffusion().motions();

    long seed = Seeds.mix(scenario.shocks().seed(), path);
    // A stream for each name, so that two scenarios share a shock whichever others they have.
    streams =
        Arrays.stream(plan.random())
            .mapToObj(k -> Seeds.stream(seed, Motions.name(economy, k)))
            .toList();
    speeds = plan.lastSurprise() > 0 ? economy.diffusion().speeds(parameters) : new double[0];
    imposed = new double[motions][0];
    plan.impulses()
        .forEach(
            impulse -> imposed[impulse.position(economy)] = impulse.cells(economy, parameters));
  }

  /** When the next one comes, in years. */
  double nextTime() {
    return Math.min(nextRandomTime(), nextSurpriseTime());
  }

  boolean isSurpriseNext() {
    return nextSurpriseTime() < nextRandomTime();
  }

  /** The next one, by motion. */
  double[] take() {
    return isSurpriseNext() ? surprise(nextSurprise++) : draw(drawn++ / plan.perStep());
  }

  private double interval() {
    return horizon.step() / plan.perStep();
  }

  private double nextRandomTime() {
    return streams.isEmpty() ? Double.POSITIVE_INFINITY : (drawn + 0.5) * interval();
  }

  private double nextSurpriseTime() {
    return nextSurprise > plan.lastSurprise()
        ? Double.POSITIVE_INFINITY
        : horizon.yearsAt(nextSurprise) - plan.lead(horizon);
  }

  private double[] draw(int lastDate) {
    double[] increment = new double[motions];
    for (int r = 0; r < streams.size(); r++) {
      int k = plan.random()[r];
      // Drawn even while the shock is imposed, so that its later increments stay the same.
      double normal = streams.get(r).nextGaussian();
      increment[k] = lastDate + 1 < imposed[k].length ? 0 : Math.sqrt(interval()) * normal;
    }
    return increment;
  }

  /** √(2κ)·dB takes a shock from where it has decayed to since the last date to its new level. */
  private double[] surprise(int date) {
    return Vectors.tabulate(
        motions,
        k ->
            date >= imposed[k].length
                ? 0
                : (imposed[k][date]
                        - imposed[k][date - 1] * StrictMath.exp(-speeds[k] * horizon.step()))
                    * StrictMath.exp(speeds[k] * plan.lead(horizon))
                    / Math.sqrt(2 * speeds[k]));
  }
}
