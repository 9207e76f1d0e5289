package org.deepsam.surrogate.montecarlo;

import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.solver.network.Solution;
import org.deepsam.surrogate.posterior.ImportanceSampler;
import org.deepsam.surrogate.posterior.Mode;
import org.deepsam.surrogate.posterior.ModeSearch;
import org.deepsam.surrogate.posterior.Posterior;
import org.deepsam.surrogate.posterior.Prior;

/**
 * Estimates samples like the data by their likelihood, to see whether the posterior intervals cover
 * the truth.
 */
public final class PosteriorMonteCarlo {
  /** Fewer than an estimate has, since errors in the ends of the intervals average out. */
  private static final int EFFECTIVE_DRAWS = 120;

  /** All that an executor needs. The samples are drawn at the truth. */
  public record Order(
      Solution solution,
      String engine,
      Observations data,
      List<Prior> priors,
      double[] truth,
      long seed)
      implements Shipment.Order {}

  private PosteriorMonteCarlo() {}

  public static List<Replication> run(
      Order order, Solved solved, int count, JavaSparkContext spark, Progress progress) {
    return Replication.onSpark(
        new Shipment<>(spark, Order.class, order, solved, PosteriorMonteCarlo::study),
        count,
        1,
        spark,
        progress);
  }

  private static IntFunction<Replication> study(Order order, Solved solved) {
    Likelihood ofData = Likelihood.of(solved, order.data);
    double burnIn =
        Math.min(
            100,
            5
                / Math.min(
                    order.solution.slowestRate(),
                    StatUtils.min(
                        solved.economy().diffusion().speeds(ofData.ofModel(order.truth)))));
    Progress quiet = (done, all) -> {};
    return number -> {
      long seed = Seeds.mix(order.seed, number);
      Likelihood likelihood =
          ofData.of(ofData.sample(order.truth, burnIn, Seeds.stream(seed, "replication")));
      List<Mode> modes = ModeSearch.of(likelihood, order.priors, seed, quiet);
      return Replication.of(
          Posterior.of(
              order.solution.methodName(),
              likelihood,
              order.priors,
              modes,
              ImportanceSampler.run(
                  order.priors,
                  modes,
                  EFFECTIVE_DRAWS,
                  seed,
                  (round, points) -> likelihood.totals(points),
                  quiet),
              ""));
    };
  }
}
