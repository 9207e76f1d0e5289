package org.deepsam.simulation.experiment;

import java.util.Map;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Names;

/**
 * Surprises that put an Ornstein-Uhlenbeck shock at given levels on the first dates. It gets no
 * random increments until the last of them.
 *
 * @param levels from the shock's mean, by date
 * @param standardised whether they are in standard deviations
 */
public record Impulse(String shock, double[] levels, boolean standardised) {
  /** What its effect is measured against: the shock stays at its mean for as long. */
  Impulse absent() {
    return new Impulse(shock, new double[levels.length], true);
  }

  int position(Economy economy) {
    return economy.diffusion().shockNames().indexOf(shock);
  }

  /** The levels in standard deviations. */
  double[] cells(Economy economy, double[] parameters) {
    double perUnit =
        standardised
            ? 1
            : Names.shocks(economy, Map.of(shock, 1.0), parameters, "impulse")[position(economy)];
    return Vectors.tabulate(levels.length, date -> perUnit * levels[date]);
  }
}
