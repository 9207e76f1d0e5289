package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.deepsam.common.Parallel;
import org.deepsam.common.Pool;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.RandomLegs;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.stepping.Spectrum;

/**
 * A training region found by simulation. Half the paths follow the chain, which catches
 * oscillations, and half hold any state for a short or a long time. Samples stretch those paths and
 * add noise. The first paths are never dropped: trained on its own alone, a network can confirm a
 * wrong solution.
 */
final class SimulatedRegion {
  private static final int HELD_LEGS = 12;
  private static final int CHAIN_DATES = 100;
  private static final int KEPT_PER_PATH = 32;
  private static final double STRETCH = 0.3;

  /** Half the paths have Brownian shocks that are too large by this factor. */
  private static final double STRESS = 1.6;

  /** A summarised solution has few features, and its worst residuals would rule its training. */
  private static final double STRESS_IF_SUMMARISED = 1.3;

  private static final double ON_PATH_SHARE = 0.125;

  /** Less noise gives a smaller residual, and a worse solution. */
  private static final double NOISE = 0.25;

  /** Of a long chain's samples, the share that may be in any state, however rare. */
  private static final double ANY_STATE_SHARE = 0.05;

  private final Economy economy;
  private final List<SteadyState> points;
  private final FirstOrderSolution firstOrder;
  private final double horizon;
  private final double stress;
  private final List<double[]> givenStarts;
  private final SplittableRandom random;
  private final Map<SteadyState, List<Centre>> centres = new HashMap<>();
  private final List<Centre> all = new ArrayList<>();
  private final boolean[] masses;
  private final double[] squaredDepartures;
  private int extensions;

  /**
   * @param paths a whole number of batches, each path at parameters of its own
   * @param givenStarts departures that some paths must start from
   */
  SimulatedRegion(
      Baseline baseline,
      int paths,
      boolean towardFaces,
      List<double[]> givenStarts,
      SplittableRandom random) {
    economy = baseline.economy();
    // Large and lasting Brownian shocks, in a corner of the bounds, lead where no others do.
    int leanings = !towardFaces ? 0 : economy.diffusion().isRandom() ? 2 : 1;
    List<SteadyState> usable =
        ParameterPoints.solve(economy.bounds(), baseline.steadyStates(), paths, leanings, random);
    points = IntStream.range(0, paths).mapToObj(k -> usable.get(k % usable.size())).toList();
    firstOrder = baseline.firstOrder();
    horizon = baseline.firstOrder().times().horizon();
    stress = firstOrder.hasSummary() ? STRESS_IF_SUMMARISED : STRESS;
    this.givenStarts = givenStarts;
    this.random = random;
    masses = new boolean[economy.cellCount()];
    Arrays.fill(masses, 0, economy.unknowns().ownCells(), true);
    squaredDepartures = new double[masses.length];
    int usual = economy.stationary().stateAt(0.5);
    points.stream()
        .distinct()
        .forEach(steady -> add(new Centre(steady, steady.distribution(), usual)));
  }

  private void add(Centre centre) {
    centres.computeIfAbsent(centre.steady(), steady -> new ArrayList<>()).add(centre);
    all.add(centre);
    double[] g = centre.distribution();
    double slack = 1e-3 * Vectors.maxAbs(Arrays.copyOf(g, economy.unknowns().ownCells()));
    double[] departure = centre.departure();
    for (int e = 0; e < g.length; e++) {
      masses[e] &= g[e] >= -slack;
      squaredDepartures[e] += departure[e] * departure[e];
    }
  }

  /**
   * A batch of paths, with all that is random about it already drawn.
   *
   * @param kept whether each of its observations becomes a centre
   */
  private record Paths(
      SimulatedRegion region, List<Start> starts, List<Leg> legs, List<Boolean> kept) {}

  /** Adds the paths of a policy to some regions of one economy. Their batches run side by side. */
  static void extend(List<SimulatedRegion> regions, LoadedNetwork policy, Spectrum spectrum) {
    PathIntegrator.Residuals residuals =
        policy.economy().diffusion().isRandom()
            ? PathIntegrator.Residuals.AT_SOME_LEG_ENDS
            : PathIntegrator.Residuals.AT_LEG_ENDS;
    Pool<PathIntegrator> integrators =
        new Pool<>(
            () -> new PathIntegrator(new Policy(policy), new int[0], residuals, Tolerance.ANY));
    Map<SimulatedRegion, FeasibleMoves> moves = new HashMap<>();
    List<Paths> batches = new ArrayList<>();
    for (SimulatedRegion region : regions) {
      batches.addAll(
          region.plan(
              moves.computeIfAbsent(region, key -> new FeasibleMoves(policy, key.masses)),
              spectrum,
              residuals));
    }
    Iterator<List<Centre>> found =
        Parallel.map(
                batches,
                paths -> {
                  List<Centre> visited = integrators.use(integrator -> follow(integrator, paths));
                  Iterator<Boolean> feasible =
                      Objects.requireNonNull(moves.get(paths.region))
                          .areFeasible(visited)
                          .iterator();
                  return visited.stream().filter(centre -> feasible.next()).toList();
                })
            .iterator();
    batches.forEach(paths -> found.next().forEach(paths.region::add));
  }

  private List<Paths> plan(
      FeasibleMoves moves, Spectrum spectrum, PathIntegrator.Residuals residuals) {
    List<Paths> batches = new ArrayList<>();
    for (int block = 0; block < points.size() / Batch.LANES; block++) {
      List<Start> starts =
          starts(points.subList(block * Batch.LANES, (block + 1) * Batch.LANES), moves);
      List<Leg> ofChain =
          (block + extensions) % 2 == 0 || !economy.process().switches()
              ? RandomLegs.held(economy, HELD_LEGS, horizon / 2, spectrum, random)
              : RandomLegs.ofChain(economy, starts, CHAIN_DATES, horizon, spectrum, 1, random);
      List<Leg> legs = RandomLegs.diffusing(economy, ofChain, spectrum, 1, stress, random);
      double share =
          Math.min(KEPT_PER_PATH, 0.5 * economy.methods().samples() / points.size() + 1)
              / legs.stream().mapToInt(leg -> 1 + leg.steps().size()).sum();
      batches.add(
          new Paths(
              this,
              starts,
              legs,
              IntStream.range(0, residuals.observations(legs))
                  .mapToObj(k -> k == 0 || random.nextDouble() < share)
                  .toList()));
    }
    extensions++;
    return batches;
  }

  /**
   * Without shocks nothing leads away from the steady state, so paths start along its slow modes.
   */
  private List<Start> starts(List<SteadyState> block, FeasibleMoves moves) {
    List<Centre> starts = block.stream().map(steady -> centresOf(steady).get(0)).toList();
    // A model's own perturb leads away already, and the two together can reach a pole.
    if (!economy.hasShocks() && !economy.hints().perturb()) {
      LinearMap smoothing = firstOrder.decay(horizon * random.nextDouble(0.02, 0.5));
      starts = moves.apply(starts, centre -> slowMove(centre.distribution(), smoothing));
    }
    List<Start> chosen =
        new ArrayList<>(
            starts.stream()
                .map(
                    centre ->
                        RandomLegs.withDrawnShocks(
                            economy,
                            new Start(centre.steady(), centre.departure()),
                            stress,
                            random))
                .toList());
    for (int lane = 0; lane < chosen.size() && !givenStarts.isEmpty(); lane += 3) {
      chosen.set(lane, new Start(block.get(lane), givenStarts.get(lane / 3 % givenStarts.size())));
    }
    return chosen;
  }

  private double[] slowMove(double[] g, LinearMap smoothing) {
    double[] sizes = noiseSizes(g);
    double[] move =
        smoothing.times(Vectors.tabulate(g.length, e -> sizes[e] * random.nextGaussian()));
    Vectors.scale(
        move,
        STRETCH
            * random.nextDouble()
            * Math.sqrt(Vectors.meanSquare(sizes) / Vectors.meanSquare(move)));
    return move;
  }

  private static List<Centre> follow(PathIntegrator integrator, Paths paths) {
    List<Start> starts = paths.starts;
    List<Leg> legs = paths.legs;
    Iterator<Boolean> kept = paths.kept.iterator();
    List<Map.Entry<Integer, List<double[]>>> seen = new ArrayList<>();
    List<PathOutcome> outcomes =
        integrator.integrate(
            starts,
            legs,
            (leg, step, series, departures) -> {
              if (kept.next()) {
                seen.add(Map.entry(leg, departures.readLanes(Batch.LANES)));
              }
            });
    // A path that fails has usually been on its way there for some time, so it is left out whole
    // unless few would be left.
    boolean mostFail =
        4 * outcomes.stream().filter(outcome -> outcome.fault() == null).count() < Batch.LANES;
    List<Centre> visited = new ArrayList<>();
    for (Map.Entry<Integer, List<double[]>> visit : seen) {
      for (int lane = 0; lane < Batch.LANES; lane++) {
        PathOutcome outcome = outcomes.get(lane);
        if (outcome.fault() == null || (mostFail && visit.getKey() < outcome.faultyLeg())) {
          SteadyState steady = starts.get(lane).steady();
          double[] g = visit.getValue().get(lane);
          Vectors.addScaled(g, 1, steady.distribution());
          visited.add(new Centre(steady, g, legs.get(visit.getKey()).states()[lane]));
        }
      }
    }
    return visited;
  }

  private List<Centre> centresOf(SteadyState steady) {
    return Objects.requireNonNull(centres.get(steady));
  }

  /** Samples that are feasible under the policy. They cycle through the parameter points. */
  List<Centre> draw(LoadedNetwork policy, int count, boolean inRareStates, boolean trimmed) {
    FeasibleMoves moves = new FeasibleMoves(policy, masses);
    int[] common = economy.stationary().commonStates();
    List<Centre> found = new ArrayList<>();
    List<Centre> elsewhere = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      List<Centre> own = centresOf(points.get(k % points.size()));
      Centre centre = own.get(random.nextInt(own.size()));
      boolean anywhere = inRareStates && random.nextDouble() < ANY_STATE_SHARE;
      found.add(centre);
      elsewhere.add(
          new Centre(
              centre.steady(),
              centre.distribution(),
              anywhere
                  ? random.nextInt(economy.stateCount())
                  : common[random.nextInt(common.length)]));
    }
    List<Centre> samples = feasibleOr(moves, elsewhere, found::get);
    samples = feasibleOr(moves, samples, k -> centresOf(found.get(k).steady()).get(0));
    // Without samples on the paths themselves, a network can leave its residual where they settle.
    int onPaths = (int) (ON_PATH_SHARE * count);
    List<Centre> moved = moves.apply(samples, this::stretch);
    // A model's own perturb adds its cells' noise, afresh for each batch.
    List<Centre> drawn =
        new ArrayList<>(
            economy.hints().perturb() && economy.diffusion().motions() == 0
                ? moved
                : moves.apply(moved, this::noise));
    for (int k : Arrays.copyOf(Seeds.permutation(count, random), onPaths)) {
      drawn.set(k, samples.get(k));
    }
    if (!trimmed) {
      return drawn;
    }
    List<Boolean> ordinary = moves.areOrdinary(drawn);
    return IntStream.range(0, count)
        .mapToObj(k -> ordinary.get(k) ? drawn.get(k) : centresOf(drawn.get(k).steady()).get(0))
        .toList();
  }

  private static List<Centre> feasibleOr(
      FeasibleMoves moves, List<Centre> centres, IntFunction<Centre> fallback) {
    List<Boolean> feasible = moves.areFeasible(centres);
    return IntStream.range(0, centres.size())
        .mapToObj(k -> feasible.get(k) ? centres.get(k) : fallback.apply(k))
        .toList();
  }

  /** Further from the steady state, and along the gap between two other centres. */
  private double[] stretch(Centre centre) {
    double[] move = centre.departure();
    Vectors.scale(move, STRETCH * random.nextDouble());
    double mixing = STRETCH / 2 * random.nextGaussian();
    Vectors.addScaled(move, mixing, all.get(random.nextInt(all.size())).departure());
    Vectors.addScaled(move, -mixing, all.get(random.nextInt(all.size())).departure());
    return move;
  }

  private double[] noise(Centre centre) {
    double[] sizes = noiseSizes(centre.distribution());
    double strength = NOISE * random.nextDouble();
    return Vectors.tabulate(
        sizes.length,
        e ->
            (e >= economy.unknowns().ownCells() ? 2 : economy.hints().perturb() ? 0 : 1)
                * strength
                * sizes[e]
                * random.nextGaussian());
  }

  /**
   * A mass has its own size, and any other cell at least that of its swings. A summarised
   * solution's shocks have only that of their swings. A state that is zero and never moves has
   * none, and is taken to be of order one.
   */
  private double[] noiseSizes(double[] g) {
    double[] sizes =
        Vectors.tabulate(
            g.length,
            e ->
                Math.max(
                    firstOrder.hasSummary() && e >= economy.unknowns().ownCells()
                        ? 0
                        : Math.abs(g[e]),
                    masses[e] ? 0 : Math.sqrt(squaredDepartures[e] / all.size())));
    return Vectors.maxAbs(sizes) < 1e-9 && !economy.hasShocks()
        ? Vectors.tabulate(g.length, e -> 1)
        : sizes;
  }
}
