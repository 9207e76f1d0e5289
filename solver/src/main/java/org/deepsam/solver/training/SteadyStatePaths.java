package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.Parallel;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.equilibrium.Outcome;
import org.deepsam.solver.equilibrium.SteadyStateSolver;
import org.deepsam.solver.equilibrium.SteadyStates;
import org.ejml.data.DMatrixRMaj;

/**
 * The distributions that a hand-tuned model's samples are perturbed around. They lie along paths
 * under each aggregate state's steady values, with every state equally likely, stretched past the
 * steady states. The network has no say: trained on its own paths, it can confirm a wrong solution.
 */
final class SteadyStatePaths {

  private static final double[] SPELL_YEARS = {0.03, 0.15, 0.7, 3, 15};
  private static final int SPELLS = 3;
  private static final double STRETCH = 0.3;

  /** Steady states only place the centres, so a few digits are enough. */
  private static final double ROUGHLY = 1e-4;

  /** In all the states' decay matrices: 240 MB. Past it, every state has the middle one's. */
  private static final double DECAY_ENTRIES = 3e7;

  /**
   * The aggregate state in which a walk spends some years, and what they leave of a row of
   * departures.
   */
  private record Spell(int state, DMatrixRMaj decay) {}

  /**
   * One centre's chance: its steady states by state, where it starts, its spells and its stretch.
   */
  private record Walk(
      SteadyState steady,
      List<SteadyState> byState,
      int first,
      List<Spell> spells,
      double stretch) {}

  private final Economy economy;
  private final SteadyStates steadyStates;
  private final List<SteadyStates> stateSolvers;
  private final List<List<DMatrixRMaj>> decay = new ArrayList<>();

  private double fastestRate = 1;

  SteadyStatePaths(Economy economy, SteadyStates steadyStates) {
    this.economy = economy;
    this.steadyStates = steadyStates;
    double[] centre = economy.bounds().centre();
    stateSolvers =
        SteadyStates.inStates(
            economy, economy.stationary().representativeStates(), steadyStates.require(centre));
    Function<SteadyStates, DMatrixRMaj> frozen =
        solver -> solver.frozenDriftJacobian(solver.require(centre));
    int states = stateSolvers.size();
    if (states * SPELL_YEARS.length * Math.pow(economy.cellCount(), 2) > DECAY_ENTRIES) {
      decay.addAll(
          Collections.nCopies(states, decayBySpell(frozen.apply(stateSolvers.get(states / 2)))));
    } else {
      Parallel.map(stateSolvers, frozen).forEach(jacobian -> decay.add(decayBySpell(jacobian)));
    }
  }

  private List<DMatrixRMaj> decayBySpell(DMatrixRMaj jacobian) {
    fastestRate =
        Math.max(
            fastestRate,
            Vectors.maxAbs(Vectors.tabulate(jacobian.numRows, e -> jacobian.get(e, e))));
    return Parallel.map(
        Arrays.stream(SPELL_YEARS).boxed().toList(),
        years -> Matrices.transpose(Matrices.resolvent(years, jacobian)));
  }

  /** The fastest rate at which any cell empties, a year. */
  double fastestRate() {
    return fastestRate;
  }

  /** Draws {@code count} centres, which cycle through the given parameter points. */
  List<Centre> draw(List<double[]> points, int count, SplittableRandom random) {
    List<Outcome> atMean = steadyStates.solveMost(points, SteadyStateSolver.TOLERANCE);
    List<List<Outcome>> solved = new ArrayList<>(List.of(atMean));
    stateSolvers.forEach(
        solver -> solved.add(solver.solveMostNear(steadyStates, atMean, points, ROUGHLY)));
    List<List<SteadyState>> usable = ParameterPoints.usable(economy.bounds(), points, solved);
    List<Walk> walks =
        IntStream.range(0, count)
            .mapToObj(c -> drawWalk(usable.get(c % usable.size()), random))
            .toList();
    double[][] reached =
        walks.stream()
            .map(walk -> walk.byState.get(walk.first).distribution())
            .toArray(double[][]::new);
    for (int spell = 0; spell < SPELLS; spell++) {
      advance(walks, spell, reached);
    }
    return IntStream.range(0, count).mapToObj(c -> stretched(walks.get(c), reached[c])).toList();
  }

  private Walk drawWalk(List<SteadyState> states, SplittableRandom random) {
    int first = random.nextInt(decay.size());
    List<Spell> spells = new ArrayList<>();
    for (int spell = 0; spell < SPELLS; spell++) {
      int state = random.nextInt(decay.size());
      spells.add(new Spell(state, decay.get(state).get(random.nextInt(SPELL_YEARS.length))));
    }
    return new Walk(
        states.get(0),
        states.subList(1, states.size()),
        first,
        spells,
        STRETCH * random.nextDouble());
  }

  /**
   * Takes every walk through one of its spells. Those that share a decay share one matrix product.
   */
  private static void advance(List<Walk> walks, int spell, double[][] reached) {
    IntFunction<double[]> limit =
        c -> walks.get(c).byState.get(walks.get(c).spells.get(spell).state).distribution();
    IdentityHashMap<DMatrixRMaj, List<Integer>> byDecay =
        IntStream.range(0, walks.size())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    c -> walks.get(c).spells.get(spell).decay,
                    IdentityHashMap::new,
                    Collectors.toList()));
    byDecay.forEach(
        (decay, group) -> {
          double[][] gaps =
              group.stream()
                  .map(c -> Vectors.minus(reached[c], limit.apply(c)))
                  .toArray(double[][]::new);
          double[][] left = Matrices.product(new DMatrixRMaj(gaps), decay).get2DData();
          for (int k = 0; k < gaps.length; k++) {
            // With the values frozen, a mode can grow; a point on the chord serves then.
            boolean decayed = Vectors.meanSquare(left[k]) <= 2 * Vectors.meanSquare(gaps[k]);
            double[] g = limit.apply(group.get(k)).clone();
            Vectors.addScaled(g, decayed ? 1 : 0.5, decayed ? left[k] : gaps[k]);
            reached[group.get(k)] = g;
          }
        });
  }

  private static Centre stretched(Walk walk, double[] g) {
    return new Centre(
        walk.steady,
        Vectors.tabulate(
            g.length,
            e ->
                Math.max(
                    g[e] + walk.stretch * (g[e] - walk.steady.distribution()[e]),
                    floor(walk.byState, e))),
        Centre.ANY_STATE);
  }

  /** A mass stays positive. An entry that is negative in some steady state is not a mass. */
  private static double floor(List<SteadyState> byState, int entry) {
    double least = Double.POSITIVE_INFINITY;
    for (SteadyState steady : byState) {
      least = Math.min(least, steady.distribution()[entry]);
    }
    return least < -ROUGHLY ? Double.NEGATIVE_INFINITY : Math.abs(least) / 2;
  }
}
