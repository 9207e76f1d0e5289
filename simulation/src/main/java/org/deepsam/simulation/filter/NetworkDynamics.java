package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.Pool;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.stepping.TimeStep;

/** A period of the global solution, along the integrator's own steps. */
final class NetworkDynamics implements Dynamics {
  /** Years. */
  private static final double LONGEST_STEP = 1.0 / 36;

  private static final int TRIAL_PERIODS = 48;

  /** Of the shocks' size. Trial paths stay where the model is nearly linear. */
  private static final double TRIAL_SIZE = 0.2;

  /** In a kept sum's slopes, which are of order one. */
  private static final double MOST_NOISE = 0.02;

  private final LoadedSolution solved;
  private final int[] observed;
  private final Increments increments;
  private final List<Leg> legs = new ArrayList<>();

  /** By leg and step, the trapezoid rule's share of the period. */
  private final List<double[]> weights = new ArrayList<>();

  private final Pool<PathIntegrator> integrators = new Pool<>(this::integrator);
  private final Balance balance;

  /**
   * The linear solution at the centre of the bounds chooses the sums that every draw keeps. The
   * refinement divides each step.
   */
  NetworkDynamics(
      LoadedSolution solved, int[] observed, Increments increments, int refinement, Draw central) {
    this.solved = solved;
    this.observed = observed;
    this.increments = increments;
    double[] ends =
        Vectors.concat(new double[1], increments.times(), new double[] {increments.years()});
    for (int leg = 0; leg + 1 < ends.length; leg++) {
      double years = ends[leg + 1] - ends[leg];
      int parts = refinement * (int) Math.ceil(years / LONGEST_STEP);
      List<TimeStep> steps =
          Collections.nCopies(parts, TimeStep.covering(years / parts, solved.solution().spectrum()))
              .stream()
              .flatMap(List::stream)
              .toList();
      legs.add(Leg.shared(0, steps));
      weights.add(
          Vectors.tabulate(
              steps.size() + 1,
              k ->
                  (k == 0 || k == steps.size() ? 0.5 : 1)
                      * years
                      / steps.size()
                      / increments.years()));
    }
    balance = onCells(central);
  }

  /**
   * A summary's own directions are right only in its sums, so the cells are regressed on those sums
   * along trial paths.
   */
  private Balance onCells(Draw central) {
    int n = solved.economy().valueCount();
    int cells = solved.economy().cellCount();
    LinearMap state = Objects.requireNonNull(central.linear()).state();
    Draw draw =
        new Draw(
            solved.steadyStateAt(central.steady().parameters()), central.balance(), null, null);
    SplittableRandom random = Seeds.stream(0, "trial paths");
    Dense keep =
        aboveRounding(
            state
                .transposeTimes(central.balance().sums())
                .block(n, n + cells, 0, central.balance().rank()),
            draw);
    List<double[]> now = Collections.nCopies(Batch.LANES, new double[cells]);
    List<double[]> visited = new ArrayList<>();
    for (int t = 0; t < TRIAL_PERIODS; t++) {
      now =
          advance(
                  now.stream()
                      .map(
                          x ->
                              new Lane(
                                  draw,
                                  x,
                                  Vectors.tabulate(
                                      increments.innovations(),
                                      e -> TRIAL_SIZE * random.nextGaussian())))
                      .toList())
              .stream()
              .map(Moved::state)
              .toList();
      visited.addAll(t % 4 == 3 ? now : List.of());
    }
    Dense states = Dense.ofRows(visited);
    Dense directions = Factors.leastSquares(states.times(keep), states);
    if (!directions.isFinite()) {
      throw new UntrustedResultException(
          "the filter cannot start, because paths near the steady state fail or do not move. Check"
              + " that every shock has an sd above zero.");
    }
    return new Balance(keep.entries(), directions.entries(), keep.columns());
  }

  /**
   * The leading sums whose slopes single precision can tell. The weakest ones of a distribution are
   * differences of huge weights.
   */
  private Dense aboveRounding(Dense keep, Draw draw) {
    if (keep.columns() == keep.rows()) {
      return keep;
    }
    SplittableRandom random = Seeds.stream(0, "rounding");
    List<Lane> lanes = new ArrayList<>();
    while (lanes.size() + 3 <= Batch.LANES) {
      double[] centre =
          Vectors.tabulate(increments.innovations(), e -> TRIAL_SIZE * random.nextGaussian());
      double[] move =
          Vectors.tabulate(centre.length, e -> Belief.DIFFERENCE * random.nextGaussian());
      Stream.of(Vectors.minus(centre, move), centre, Vectors.plus(centre, move))
          .forEach(innovations -> lanes.add(new Lane(draw, new double[keep.rows()], innovations)));
    }
    Dense sums = Dense.ofRows(advance(lanes).stream().map(Moved::state).toList()).times(keep);
    // Over so short a move, a second difference holds little but rounding.
    IntToDoubleFunction noise =
        sum ->
            Math.sqrt(
                Vectors.meanSquare(
                    Vectors.tabulate(
                        lanes.size() / 3,
                        k ->
                            sums.get(3 * k, sum)
                                - 2 * sums.get(3 * k + 1, sum)
                                + sums.get(3 * k + 2, sum))));
    return keep.block(
        0,
        keep.rows(),
        0,
        IntStream.range(increments.motions() + 1, keep.columns())
            .filter(sum -> noise.applyAsDouble(sum) > MOST_NOISE * Belief.DIFFERENCE)
            .findFirst()
            .orElse(keep.columns()));
  }

  @Override
  public Optional<Draw> at(SteadyState steady) {
    return Optional.of(new Draw(steady, balance, null, null));
  }

  @Override
  public Increments increments() {
    return increments;
  }

  @Override
  public boolean isLinear() {
    return false;
  }

  @Override
  public List<Moved> advance(List<Lane> lanes) {
    return integrators.use(
        integrator -> {
          List<Moved> moved = new ArrayList<>();
          ListUtils.partition(lanes, Batch.LANES)
              .forEach(block -> advance(integrator, block, moved));
          return moved;
        });
  }

  private void advance(PathIntegrator integrator, List<Lane> block, List<Moved> into) {
    int cells = solved.economy().cellCount();
    int motions = increments.motions();
    List<Leg> period = new ArrayList<>(legs);
    for (int node = 0; node < increments.times().length; node++) {
      List<double[]> moves = new ArrayList<>();
      for (Lane lane : block) {
        double[] move =
            Arrays.copyOfRange(lane.innovations(), node * motions, (node + 1) * motions);
        Vectors.scale(move, Math.sqrt(increments.variances()[node]));
        moves.add(move);
      }
      period.set(node + 1, legs.get(node + 1).after(moves));
    }
    double[] last = new double[observed.length * Batch.LANES];
    double[] means = new double[last.length];
    List<PathOutcome> outcomes =
        integrator.integrate(
            block.stream()
                .map(lane -> new Start(lane.draw().steady(), Arrays.copyOf(lane.state(), cells)))
                .toList(),
            period,
            (leg, step, series, departures) -> {
              series.read(last);
              Vectors.addScaled(means, weights.get(leg)[step], last);
            });
    for (int k = 0; k < block.size(); k++) {
      int lane = k;
      into.add(
          new Moved(
              outcomes.get(k).end().departure(),
              Vectors.tabulate(observed.length, e -> last[e * Batch.LANES + lane]),
              Vectors.tabulate(observed.length, e -> means[e * Batch.LANES + lane]),
              outcomes.get(k).fault()));
    }
  }

  private PathIntegrator integrator() {
    return new PathIntegrator(
        new Policy(solved.network()), observed, PathIntegrator.Residuals.NOWHERE, Tolerance.ANY);
  }
}
