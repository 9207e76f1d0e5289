package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.economy.SteadyState;

/**
 * One motion's share of the variance of an observable's forecast error, in the model made linear at
 * its steady state.
 *
 * @param shares for each number of periods ahead, and last for the long run
 */
public record VarianceShares(String observable, String motion, double[] shares) {
  static List<VarianceShares> of(Likelihood likelihood, SteadyState steady, int ahead) {
    Dynamics.Draw draw = likelihood.linear().require(steady, 1);
    Dense step = Objects.requireNonNull(draw.step());
    int n = draw.balance().states();
    List<String> names = likelihood.space.names();
    List<Observations.Series> series = likelihood.data().series();
    List<String> motions = Decomposition.motions(likelihood.economy());
    int[] states = IntStream.range(0, n).toArray();
    int[] read =
        IntStream.range(0, names.size())
            .map(j -> n + j + (j < series.size() && series.get(j).atEnd() ? 0 : names.size()))
            .toArray();
    Dense motion = step.select(states, states);
    Dense seen = step.select(states, read);
    // By motion, horizon and observable.
    List<Dense> variances = new ArrayList<>();
    for (int k = 0; k < motions.size(); k++) {
      int[] own =
          IntStream.iterate(n + k, row -> row < step.rows(), row -> row + motions.size()).toArray();
      Dense impact = step.select(own, states).transposeTimes(step.select(own, states));
      Dense direct = step.select(own, read).transposeTimes(step.select(own, read));
      Function<Dense, double[]> variance =
          covariance -> {
            Dense all = direct.plus(seen.transposeTimes(covariance).times(seen));
            return Vectors.tabulate(read.length, j -> all.get(j, j));
          };
      variances.add(
          Dense.ofRows(
              Stream.concat(
                      Stream.iterate(
                              Dense.zeros(n, n),
                              covariance ->
                                  impact.plus(motion.transposeTimes(covariance).times(motion)))
                          .limit(ahead),
                      Stream.of(Factors.sumOverPowers(motion, impact)))
                  .map(variance)
                  .toList()));
    }
    Dense total = variances.stream().reduce(Dense::plus).orElseThrow();
    return IntStream.range(0, names.size())
        .boxed()
        .flatMap(
            j ->
                IntStream.range(0, motions.size())
                    .mapToObj(
                        k ->
                            new VarianceShares(
                                names.get(j),
                                motions.get(k),
                                Vectors.tabulate(
                                    ahead + 1, h -> variances.get(k).get(h, j) / total.get(h, j)))))
        .toList();
  }
}
