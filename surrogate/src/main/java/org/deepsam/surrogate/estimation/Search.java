package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.deepsam.common.Parallel;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.GaussNewton.Fit;

/**
 * The minimum of the objective: many starts on the surrogate, then a finish on the simulator, so
 * that the estimate does not inherit the surrogate's error.
 *
 * @param rival a distant point that fits about as well, if there is one
 */
record Search(Fit onSurrogate, Fit best, Optional<Fit> rival) {
  private static final int STARTS = 48;
  private static final int FINISHES = 3;

  /** Minima are distinct if some parameter differs by this share of its bounds. */
  private static final double DISTINCT = 0.05;

  /** The surrogate's minima from many starts, the best first. */
  static List<Fit> minima(
      ParameterBounds bounds, Objective objective, MomentFunction surrogate, long seed) {
    return Parallel.map(
            bounds.unitSample(STARTS, Seeds.stream(seed, "starts")),
            start -> GaussNewton.minimise(surrogate, objective, start))
        .stream()
        .sorted(Comparator.comparingDouble(Fit::objective))
        .toList();
  }

  /**
   * {@code finish} goes from a start to the simulator's minimum. Where the errors are known, two
   * minima fit about as well if a χ² test could not choose between them.
   */
  static Search run(
      ParameterBounds bounds,
      Objective objective,
      List<Fit> minima,
      Function<double[], Fit> finish,
      TargetErrors errors) {
    double critical =
        new ChiSquaredDistribution(null, bounds.size()).inverseCumulativeProbability(0.95);
    ToDoubleBiFunction<Fit, Fit> excess =
        (one, best) -> errors.distance(one.moments()) - errors.distance(best.moments());
    // An objective this small is a perfect fit, whatever the weights.
    double perfect =
        objective.value(
            Arrays.stream(objective.targets().values())
                .map(target -> target * (1 + 1e-4))
                .toArray());
    List<Fit> contenders = new ArrayList<>();
    for (Fit minimum : minima) {
      boolean close =
          minimum.objective() <= 1.5 * minima.get(0).objective() + 1e4 * perfect
              || excess.applyAsDouble(minimum, minima.get(0)) < critical;
      if (close
          && contenders.size() < FINISHES
          && contenders.stream().allMatch(other -> differ(other, minimum))) {
        contenders.add(minimum);
      }
    }
    List<Fit> finished =
        contenders.stream()
            .map(contender -> finish.apply(contender.point()))
            .filter(fit -> Double.isFinite(fit.objective()))
            .sorted(Comparator.comparingDouble(Fit::objective))
            .toList();
    if (finished.isEmpty()) {
      throw new UntrustedResultException(
          "the simulator fails at the surrogate's minimum"
              + bounds.locate(bounds.fromUnit(minima.get(0).point()))
              + ". Narrow the bounds under free.");
    }
    Fit best = finished.get(0);
    return new Search(
        minima.get(0),
        best,
        finished.stream()
            .filter(
                fit ->
                    differ(fit, best)
                        && (Double.isNaN(excess.applyAsDouble(fit, best))
                            ? fit.objective() <= 1.05 * best.objective() + perfect
                            : excess.applyAsDouble(fit, best) < critical))
            .findFirst());
  }

  private static boolean differ(Fit a, Fit b) {
    return Vectors.maxAbs(Vectors.minus(a.point(), b.point())) > DISTINCT;
  }
}
