package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;

/**
 * Splits each smoothed observable among the Brownian motions. History is replayed with every subset
 * of them, and Shapley's rule shares out their interaction.
 */
public final class Decomposition {
  public static final String NO_SHOCKS = "no shocks";

  /** The gap between the smoothed series and its replay, which a linear model does not have. */
  public static final String APPROXIMATION = "approximation";

  /** What the motions' shares have absorbed. It is not a part of the sum. */
  public static final String INTERACTION = "interaction";

  /** One source's part of an observable, by entry. */
  public record Part(String observable, String source, double[] values) {}

  private Decomposition() {}

  /** The shocks, and then the volatilities. */
  static List<String> motions(Economy economy) {
    List<String> shocks = economy.diffusion().shockNames();
    return IntStream.range(0, economy.diffusion().motions())
        .mapToObj(k -> k < shocks.size() ? shocks.get(k) : "volatility " + (k - shocks.size() + 1))
        .toList();
  }

  static List<Part> of(Likelihood likelihood, Smoother.History history, List<Band> smoothed) {
    StateSpace space = likelihood.space;
    List<String> motions = motions(likelihood.economy());
    int k = motions.size();
    int periods = space.data().periods();
    // By observable, then each motion, the path without shocks, the whole replay and the
    // interaction.
    double[][][] sums = new double[space.names().size()][k + 3][periods];
    List<double[]> states = Collections.nCopies(1 << k, history.states().get(0));
    for (int entry = 0; entry < periods; entry++) {
      double[] innovations = history.innovations().get(entry);
      List<double[]> before = states;
      List<StateSpace.Outcome> outcomes =
          space.advance(
              IntStream.range(0, 1 << k)
                  .mapToObj(
                      on ->
                          new Dynamics.Lane(
                              history.draw(),
                              before.get(on),
                              Vectors.tabulate(
                                  innovations.length, e -> (on >> (e % k) & 1) * innovations[e])))
                  .toList(),
              entry);
      states = outcomes.stream().map(StateSpace.Outcome::state).toList();
      for (int on = 0; on < 1 << k; on++) {
        double[] weights = weights(on, k);
        for (int j = 0; j < sums.length; j++) {
          for (int part = 0; part < weights.length; part++) {
            sums[j][part][entry] += weights[part] * outcomes.get(on).levels()[j];
          }
        }
      }
    }
    List<Part> parts = new ArrayList<>();
    List<Band> observables =
        smoothed.stream().filter(band -> band.kind() == Band.Kind.OBSERVABLE).toList();
    for (int j = 0; j < sums.length; j++) {
      String name = observables.get(j).name();
      parts.add(new Part(name, NO_SHOCKS, sums[j][k]));
      for (int motion = 0; motion < k; motion++) {
        parts.add(new Part(name, motions.get(motion), sums[j][motion]));
      }
      parts.add(
          new Part(name, APPROXIMATION, Vectors.minus(observables.get(j).value(), sums[j][k + 1])));
      parts.add(new Part(name, INTERACTION, sums[j][k + 2]));
    }
    return parts;
  }

  /** What the replay with some of k motions on adds to each of the sums. */
  private static double[] weights(int on, int k) {
    int count = Integer.bitCount(on);
    double none = count == 0 ? 1 : 0;
    double all = count == k ? 1 : 0;
    return Vectors.concat(
        Vectors.tabulate(
            k,
            motion -> {
              int own = on >> motion & 1;
              return (2 * own - 1)
                  / (k * CombinatoricsUtils.binomialCoefficientDouble(k - 1, count - own));
            }),
        new double[] {none, all, all - (count == 1 ? 1 : 0) + (k - 1) * none});
  }
}
