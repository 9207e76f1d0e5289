package org.deepsam.simulation.simulator;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.model.MarkovChain;

/**
 * How well a shock path shows the chain's slow swings. A stock that adjusts at rate k to the
 * state's number has a known variance; a short path can miss it by a tenth, and with it every
 * standard deviation.
 */
final class SlowVariance {
  private static final double[] RATES = {0.05, 0.15, 0.5, 2};

  private final double[] level;
  private final double[] exact;

  SlowVariance(MarkovChain chain, double[] shares) {
    int n = chain.size();
    double mean = Vectors.dot(shares, Vectors.tabulate(n, z -> z));
    level = Vectors.tabulate(n, z -> z - mean);
    Dense generator = StationaryDistribution.generator(n, chain::rate);
    double[] weighted = Vectors.tabulate(n, z -> shares[z] * level[z]);
    exact =
        Arrays.stream(RATES)
            .map(rate -> Vectors.dot(weighted, generator.resolvent(1 / rate).times(level)))
            .toArray();
  }

  /** The sum of squared relative errors, or as much of it as passes the limit. */
  double error(ShockPath path, double limit) {
    double error = 0;
    for (int r = 0; r < RATES.length && !(error > limit); r++) {
      error += Math.pow(variance(path, RATES[r]) / exact[r] - 1, 2);
    }
    return error;
  }

  /**
   * On the second time round the tour. The variance of such a stock is the mean of stock × level.
   */
  private double variance(ShockPath path, double rate) {
    List<ShockPath.Spell> spells = path.spells();
    double[] closed =
        Vectors.tabulate(
            spells.size(), k -> 1 - Elementwise.EXP.apply(-rate * spells.get(k).years()));
    double stock = 0;
    double integral = 0;
    double years = 0;
    for (int round = 0; round < 2; round++) {
      integral = 0;
      years = 0;
      for (int k = 0; k < closed.length; k++) {
        ShockPath.Spell spell = spells.get(k);
        double target = level[spell.state()];
        double moved = (target - stock) * closed[k];
        integral += target * (target * spell.years() - moved / rate);
        years += spell.years();
        stock += moved;
      }
    }
    return integral / years;
  }
}
