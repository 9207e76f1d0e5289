package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.List;
import org.deepsam.solver.economy.Economy;

/**
 * What the Brownian motions do in a scenario.
 *
 * @param random the motions that are left to chance, numbered as in {@link Diffusion}
 * @param perStep their increments from one reported date to the next
 * @param replayed whether the impulses are history itself, and so are measured against nothing
 */
public record Motions(int[] random, int perStep, List<Impulse> impulses, boolean replayed) {
  public static final Motions NONE = new Motions(new int[0], 1, List.of());

  public Motions(int[] random, int perStep, List<Impulse> impulses) {
    this(random, perStep, impulses, false);
  }

  /** History's own shocks, with nothing left to chance. */
  public static Motions replay(List<Impulse> shocks) {
    return new Motions(new int[0], 1, shocks, true);
  }

  Motions withoutImpulses() {
    return new Motions(random, perStep, impulses.stream().map(Impulse::absent).toList());
  }

  /**
   * The years by which a surprise comes before its date. History's are spread over the step, so
   * they come half way.
   */
  double lead(Horizon horizon) {
    return replayed ? horizon.step() / 2 : 0;
  }

  /** The last date on which an impulse sets a shock. */
  int lastSurprise() {
    return impulses.stream().mapToInt(impulse -> impulse.levels().length - 1).max().orElse(0);
  }

  /** The cells at a date, with each shock that an impulse sets then at its level. */
  double[] struck(Economy economy, double[] parameters, double[] cells, int date) {
    double[] struck = cells.clone();
    for (Impulse impulse : impulses) {
      if (date < impulse.levels().length) {
        struck[economy.unknowns().ownCells() + impulse.position(economy)] =
            impulse.cells(economy, parameters)[date];
      }
    }
    return struck;
  }

  /** The cells, with each shock as far out as its impulse takes it. */
  public double[] furthest(Economy economy, double[] parameters, double[] cells) {
    double[] furthest = cells.clone();
    for (Impulse impulse : impulses) {
      furthest[economy.unknowns().ownCells() + impulse.position(economy)] =
          Arrays.stream(impulse.cells(economy, parameters))
              .reduce(0, (a, b) -> Math.abs(b) > Math.abs(a) ? b : a);
    }
    return furthest;
  }

  /** What a motion is known by, so that two scenarios share it whichever others they have. */
  static String name(Economy economy, int motion) {
    List<String> names = economy.diffusion().shockNames();
    return motion < names.size()
        ? "shock " + names.get(motion)
        : "volatility " + (motion - names.size());
  }
}
