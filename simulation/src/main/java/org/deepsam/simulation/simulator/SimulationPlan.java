package org.deepsam.simulation.simulator;

import java.util.ArrayList;
import java.util.List;
import org.deepsam.common.Text;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;

/**
 * All that fixes a draw's moments, besides the solution and the draw's parameters.
 *
 * @param refinement how many parts each time step is divided into
 */
public record SimulationPlan(long seed, double years, Sampling sampling, int refinement) {
  private static final double LEAST_LIFETIMES = 15;
  private static final double OMITTED_TAILS = 1e-3;

  public ShockPath shockPath(Economy economy) {
    return ShockPath.draw(
        economy.process().reference(), economy.stationary().shares(), years, seed);
  }

  /** Why the shock path may not show the economy's long run. */
  public List<String> caveats(LoadedSolution solved) {
    Economy economy = solved.economy();
    List<String> caveats = new ArrayList<>();
    double needed = LEAST_LIFETIMES / solved.solution().slowestRate();
    if (economy.stateCount() > 1 && years < needed) {
      caveats.add(
          "The shock path of "
              + Text.rounded(years, 3)
              + " years is short for an economy that adjusts this slowly, so standard deviations"
              + " and correlations may be off by several percent. Set simulation.years to "
              + Text.rounded(2 * needed, 2)
              + ".");
    }
    double omitted = shockPath(economy).omittedShare(economy.stationary().shares());
    // The far tails of a long chain are like their neighbours; a rare state of a short one is not.
    if (omitted > (economy.stateCount() > StationaryDistribution.SHORT_CHAIN ? OMITTED_TAILS : 0)) {
      caveats.add(
          "The shock path never reaches some rare states, which take "
              + Text.percent(omitted)
              + " of the time, so the moments leave them out. Raise simulation.years, or their"
              + " rates under switching.");
    }
    return caveats;
  }

  public SimulationPlan refined(int parts) {
    return new SimulationPlan(seed, years, sampling, parts);
  }

  public SimulationPlan reseeded(long other) {
    return new SimulationPlan(other, years, sampling, refinement);
  }

  /** Sampled moments have lags of whole periods only. The place begins the error message. */
  public void requireWholeLags(List<Moment> moments, String place) {
    if (!sampling.equals(Sampling.CONTINUOUS)) {
      sampling.requireWholeLags(moments, place);
    }
  }
}
