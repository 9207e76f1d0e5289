package org.deepsam.simulation.simulator;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.ArrayList;
import java.util.List;
import org.deepsam.common.Text;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.model.MarkovChain;

/**
 * All that fixes a draw's moments, besides the solution and the draw's parameters.
 *
 * @param refinement how many parts each time step is divided into
 * @param mayLengthen whether the years are only the least, and a slow economy gets more
 */
public record SimulationPlan(
    long seed,
    double years,
    Sampling sampling,
    int refinement,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean mayLengthen) {
  private static final double LEAST_LIFETIMES = 15;
  private static final double OMITTED_TAILS = 1e-3;

  /**
   * How many of the slowest lifetimes must pass before Brownian increments are correlated. With
   * free parameters the slowest is at a corner.
   */
  private static final double MEMORY = 10;

  private static final double MEMORY_AT_A_CORNER = 5;

  public static final int MAX_INCREMENTS = 50_000;

  public SimulationPlan(long seed, double years, Sampling sampling, int refinement) {
    this(seed, years, sampling, refinement, false);
  }

  public static double defaultYears(MarkovChain chain, double[] shares, Diffusion diffusion) {
    return Math.max(
        ShockPath.defaultYears(chain, shares),
        diffusion.isRandom() && chain.size() == 1 ? ShockPath.LEAST_YEARS : 0);
  }

  /** Past this, a path of Brownian shocks would not fit in memory. */
  public static double mostYears(Diffusion diffusion) {
    return MAX_INCREMENTS * FlatSpectrum.interval(diffusion, Double.POSITIVE_INFINITY);
  }

  /** With its final length. */
  public SimulationPlan suitedTo(LoadedSolution solved) {
    Economy economy = solved.economy();
    double wanted =
        (economy.bounds().size() == 0 ? MEMORY : MEMORY_AT_A_CORNER)
            * FlatSpectrum.memories(economy.diffusion())
            / solved.solution().slowestRate();
    return mayLengthen
        ? new SimulationPlan(
            seed,
            Math.min(mostYears(economy.diffusion()), Math.max(years, Math.ceil(wanted))),
            sampling,
            refinement)
        : this;
  }

  public ShockPath shockPath(Economy economy) {
    return ShockPath.draw(
        economy.process().reference(), economy.stationary().shares(), years, seed);
  }

  /** Why the shock path may not show the economy's long run. */
  public List<String> caveats(LoadedSolution solved) {
    Economy economy = solved.economy();
    List<String> caveats = new ArrayList<>();
    if (mayLengthen) {
      return suitedTo(solved).caveats(solved);
    }
    double needed =
        Math.max(
                economy.stateCount() > 1 ? LEAST_LIFETIMES : 0,
                0.99 * MEMORY_AT_A_CORNER * FlatSpectrum.memories(economy.diffusion()))
            / solved.solution().slowestRate();
    if (years < needed) {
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
    return new SimulationPlan(seed, years, sampling, parts, mayLengthen);
  }

  public SimulationPlan reseeded(long other) {
    return new SimulationPlan(other, years, sampling, refinement, mayLengthen);
  }

  /** Sampled moments have lags of whole periods only. The place begins the error message. */
  public void requireWholeLags(List<Moment> moments, String place) {
    if (!sampling.equals(Sampling.CONTINUOUS)) {
      sampling.requireWholeLags(moments, place);
    }
  }
}
