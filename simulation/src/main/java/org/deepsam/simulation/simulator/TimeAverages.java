package org.deepsam.simulation.simulator;

import java.util.List;
import java.util.stream.DoubleStream;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.Start;

/**
 * The means of the distribution and of some series over a long path of a chain.
 *
 * @param outcome says whether that path can be trusted
 */
public record TimeAverages(double[] distribution, double[] series, PathOutcome outcome) {
  public static TimeAverages of(
      LoadedSolution solved,
      double[] parameters,
      MarkovChain chain,
      List<String> series,
      long seed) {
    SteadyState steady = solved.steadyStateAt(parameters);
    double[] shares = StationaryDistribution.of(chain).shares();
    Diffusion diffusion = solved.economy().diffusion();
    SimulationPlan plan =
        new SimulationPlan(
                seed,
                SimulationPlan.defaultYears(chain, shares, diffusion),
                Sampling.CONTINUOUS,
                1,
                diffusion.isRandom())
            .suitedTo(solved);
    Schedule schedule =
        new Schedule(
            solved,
            ShockPath.draw(chain, shares, plan.years(), seed),
            new long[] {seed},
            1,
            2,
            DoubleStream.of(1).summaryStatistics());
    double[] distribution = steady.distribution().clone();
    double[] means = new double[series.size()];
    PathOutcome outcome =
        solved
            .integrator(new Policy(solved.network()), series)
            .integrate(
                List.of(Start.at(steady)),
                schedule.legs,
                schedule.afterBurnIn(
                    (node, observed, departures) -> {
                      double weight = schedule.timeline.weight(node);
                      Vectors.addScaled(distribution, weight, departures.readLanes(1).get(0));
                      Vectors.addScaled(means, weight, observed.readLanes(1).get(0));
                    }))
            .get(0);
    return new TimeAverages(distribution, means, outcome);
  }
}
