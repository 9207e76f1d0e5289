package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.UntrustedResultException;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.equilibrium.Outcome;
import org.deepsam.solver.equilibrium.SteadyStates;
import org.ejml.data.DMatrixRMaj;

/**
 * The distributions that training samples are scattered around. They lie along paths under each
 * aggregate state's steady values, with every state equally likely, stretched past the resting
 * points. The network has no say: trained on its own paths, it can confirm a wrong solution.
 */
final class Centres {
  /** A distribution, and the anchor of its parameters. */
  record Centre(SteadyState anchor, double[] distribution) {}

  private static final double[] SPELL_YEARS = {0.03, 0.15, 0.7, 3, 15};
  private static final int SPELLS = 3;
  private static final double STRETCH = 0.3;
  private static final double MAX_FAILED_SHARE = 0.25;

  /** Resting points only place the centres, so a few digits are enough. */
  private static final double ROUGHLY = 1e-4;

  private final Economy economy;
  private final SteadyStates anchors;
  private final List<SteadyStates> restingPoints = new ArrayList<>();
  private final List<List<DMatrixRMaj>> decay = new ArrayList<>();

  private double fastestRate = 1;

  Centres(Economy economy, SteadyStates anchors) {
    this.economy = economy;
    this.anchors = anchors;
    for (int state = 0; state < economy.stateCount(); state++) {
      SteadyStates solver = SteadyStates.inState(economy, state);
      restingPoints.add(solver);
      DMatrixRMaj jacobian = solver.frozenDriftJacobian(solver.require(economy.box().centre()));
      fastestRate =
          Math.max(
              fastestRate,
              Vectors.maxAbs(Vectors.tabulate(jacobian.numRows, e -> jacobian.get(e, e))));
      decay.add(
          Arrays.stream(SPELL_YEARS)
              .mapToObj(years -> Matrices.resolvent(years, jacobian))
              .toList());
    }
  }

  /** The fastest rate at which any cell empties, a year. */
  double fastestRate() {
    return fastestRate;
  }

  /** Draws {@code count} centres, which cycle through the given parameter points. */
  List<Centre> draw(List<double[]> points, int count, SplittableRandom random) {
    List<List<Outcome>> solved = new ArrayList<>(List.of(anchors.solve(points)));
    restingPoints.forEach(solver -> solved.add(solver.solve(points, ROUGHLY)));
    List<List<SteadyState>> usable = new ArrayList<>();
    String example = "";
    for (int p = 0; p < points.size(); p++) {
      int point = p;
      List<Outcome> outcomes = solved.stream().map(all -> all.get(point)).toList();
      Optional<Outcome> failure =
          outcomes.stream().filter(outcome -> !outcome.isFound()).findFirst();
      if (failure.isPresent()) {
        example = failure.get().cause() + economy.box().locate(points.get(p));
      } else {
        usable.add(outcomes.stream().map(Outcome::get).toList());
      }
    }
    if (usable.size() < (1 - MAX_FAILED_SHARE) * points.size()) {
      throw new UntrustedResultException(
          (points.size() - usable.size())
              + " of "
              + points.size()
              + " parameter points have no feasible steady state ("
              + example
              + "). Narrow the box under free.");
    }
    return IntStream.range(0, count)
        .mapToObj(c -> usable.get(c % usable.size()))
        .map(states -> walk(states.get(0), states.subList(1, states.size()), random))
        .toList();
  }

  private Centre walk(SteadyState anchor, List<SteadyState> rests, SplittableRandom random) {
    double[] g = rests.get(random.nextInt(rests.size())).distribution();
    for (int spell = 0; spell < SPELLS; spell++) {
      int state = random.nextInt(rests.size());
      double[] rest = rests.get(state).distribution();
      double[] gap = Vectors.minus(g, rest);
      double[] left = Matrices.times(decay.get(state).get(random.nextInt(SPELL_YEARS.length)), gap);
      // With the values frozen, a mode can grow; a point on the chord serves then.
      boolean decayed = Vectors.meanSquare(left) <= 2 * Vectors.meanSquare(gap);
      g = rest.clone();
      Vectors.addScaled(g, decayed ? 1 : 0.5, decayed ? left : gap);
    }
    double[] path = g;
    double stretch = STRETCH * random.nextDouble();
    return new Centre(
        anchor,
        Vectors.tabulate(
            path.length,
            e ->
                Math.max(
                    path[e] + stretch * (path[e] - anchor.distribution()[e]), floor(rests, e))));
  }

  /** A mass stays positive. An entry that is negative in some steady state is not a mass. */
  private static double floor(List<SteadyState> rests, int entry) {
    double least =
        rests.stream().mapToDouble(rest -> rest.distribution()[entry]).min().orElseThrow();
    return least < -ROUGHLY ? Double.NEGATIVE_INFINITY : Math.abs(least) / 2;
  }
}
