package org.deepsam.simulation.experiment;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.PerfectForesight;
import org.deepsam.solver.network.PointEvaluator;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.training.Perturbation;

/** Compares a riskless solution's values with perfect foresight, in every state. */
public final class Verification {
  /**
   * One comparison.
   *
   * @param relative the error over the root mean square of the exact values
   * @param ofMovement the error over how far the exact values move, in all the comparisons
   */
  public record Check(String state, String start, double rms, double relative, double ofMovement) {}

  /** The network's values and the exact ones, and those at rest in the same state. */
  private record Comparison(
      String state, String start, double[] network, double[] exact, double[] atRest) {}

  /** Where the distribution hardly moves the values, this share of what the state does counts. */
  private static final double SHARE_OF_STATES = 0.1;

  /** Where nothing moves them, this share of their level counts: well above their rounding. */
  private static final double SHARE_OF_LEVEL = 2e-5;

  private static final int MAX_HALVINGS = 8;

  private Verification() {}

  /** Each state starts from a training-like sample, and from the next state's steady state. */
  public static List<Check> of(LoadedSolution solved, long seed, Progress progress) {
    Economy economy = solved.economy();
    double[] parameters = economy.bounds().centre();
    SteadyState steady = solved.steadyStates().require(parameters);
    PointEvaluator network = new PointEvaluator(solved.network());
    SplittableRandom random = Seeds.stream(seed, "verification");
    List<String> names = economy.stateNames();
    List<Comparison> comparisons = new ArrayList<>();
    int[] states = economy.stationary().representativeStates();
    for (int k = 0; k < states.length; k++) {
      int state = states[k];
      progress.report(k, states.length);
      PerfectForesight exact = new PerfectForesight(economy, state, parameters);
      double[] atRest = SteadyStates.inState(economy, state).require(parameters).values();
      Map<String, double[]> starts =
          new LinkedHashMap<>(
              Map.of("a random sample", sample(solved, network, steady, state, random)));
      if (names.size() > 1) {
        int next = states[(k + 1) % states.length];
        starts.put(
            "rest in " + names.get(next),
            SteadyStates.inState(economy, next).require(parameters).distribution());
      }
      for (Map.Entry<String, double[]> start : starts.entrySet()) {
        comparisons.add(
            new Comparison(
                names.get(state),
                start.getKey(),
                network.at(steady, state, start.getValue()).values(),
                exact.from(start.getValue()).valuesAt(0),
                atRest));
      }
    }
    double movement = movement(comparisons, steady.values());
    return comparisons.stream().map(comparison -> check(comparison, movement)).toList();
  }

  private static Check check(Comparison one, double movement) {
    double error = Math.sqrt(Vectors.meanSquare(Vectors.minus(one.network, one.exact)));
    // Values that are all zero, as gaps are at rest, have no level to divide by.
    double level = Math.sqrt(Vectors.meanSquare(one.exact));
    return new Check(
        one.state,
        one.start,
        error,
        error == 0 ? 0 : error / Math.max(level, movement),
        error == 0 ? 0 : error / movement);
  }

  /** How far the starts move the exact values from rest, which is what a network has to learn. */
  private static double movement(List<Comparison> comparisons, double[] atMeanState) {
    return Math.max(
        distance(comparisons, Comparison::atRest),
        Math.max(
            SHARE_OF_STATES * distance(comparisons, one -> atMeanState),
            SHARE_OF_LEVEL * distance(comparisons, one -> new double[atMeanState.length])));
  }

  private static double distance(List<Comparison> all, Function<Comparison, double[]> from) {
    return Math.sqrt(
        all.stream()
            .mapToDouble(one -> Vectors.meanSquare(Vectors.minus(one.exact, from.apply(one))))
            .average()
            .orElseThrow());
  }

  /** Drawn toward the steady state until it is feasible and inside the training region. */
  private static double[] sample(
      LoadedSolution solved,
      PointEvaluator network,
      SteadyState steady,
      int state,
      SplittableRandom random) {
    double[] g = Perturbation.sample(solved.economy(), steady, random);
    for (int halving = 0; halving < MAX_HALVINGS; halving++) {
      PointEvaluator.Result at = network.at(steady, state, g);
      if (at.inRegion() && at.infeasible() == null) {
        break;
      }
      Vectors.addScaled(g, 0.5, Vectors.minus(steady.distribution(), g));
    }
    return g;
  }
}
