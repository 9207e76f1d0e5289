package org.deepsam.simulation.simulator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.Parallel;
import org.deepsam.common.Pool;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.network.Fault;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.paths.StretchedTimePolicy;
import org.deepsam.solver.steady.Outcome;

/**
 * Moments as a function of the parameters. All points share one shock path and one set of time
 * steps, so the function is smooth. Without {@link Shortcuts}, no result depends on its neighbours.
 * Safe for many threads.
 */
public final class Simulator implements LongRun {
  /** Points are simulated this many at a time, and fewer cost as much. */
  public static final int BLOCK = Batch.LANES;

  /** Over the lanes whose series are held in memory together. */
  private static final int MOST_NODES_AT_ONCE = 1_000_000;

  private final LoadedSolution solved;
  private final List<Moment> moments;
  private final SimulationPlan plan;
  private final ShockPath path;
  private final Schedule schedule;
  private final MomentCalculator calculator;
  private final Pool<PathIntegrator> integrators;
  private final Stiffness stiffness;

  public Simulator(LoadedSolution solved, SimulationPlan plan, List<Moment> moments) {
    this(
        solved,
        plan,
        pathOf(solved, plan),
        1,
        moments,
        new Pool<>(
            () ->
                solved.integrator(
                    new StretchedTimePolicy(solved.network()),
                    MomentCalculator.observables(moments))),
        new Stiffness(solved.network()));
  }

  private Simulator(
      LoadedSolution solved,
      SimulationPlan plan,
      ShockPath path,
      int lanes,
      List<Moment> moments,
      Pool<PathIntegrator> integrators,
      Stiffness stiffness) {
    this.stiffness = stiffness;
    this.solved = solved;
    this.moments = moments;
    this.integrators = integrators;
    this.path = path;
    this.plan = plan;
    schedule = new Schedule(solved, path, plan, lanes);
    calculator = MomentCalculator.forPaths(moments, schedule.timeline, plan.sampling(), rounding());
  }

  private static ShockPath pathOf(LoadedSolution solved, SimulationPlan plan) {
    return plan.suitedTo(solved).shockPath(solved.economy());
  }

  /** Without shocks every series is constant, whatever its rounding says. */
  private double rounding() {
    return schedule.hasShocks ? solved.precision().rounding() : Double.POSITIVE_INFINITY;
  }

  /** The same moments under another plan, without compiling again. */
  public Simulator under(SimulationPlan other) {
    return under(other, 1);
  }

  private Simulator under(SimulationPlan other, int lanes) {
    boolean samePath = other.refined(1).equals(plan.refined(1));
    return new Simulator(
        solved,
        other,
        samePath ? path : pathOf(solved, other),
        lanes,
        moments,
        integrators,
        stiffness);
  }

  /**
   * The moments at one point on so many other shock paths, at most {@link #BLOCK}. Their spread is
   * the simulation error.
   */
  @Override
  public List<Simulated> replicates(double[] point, int count) {
    List<Outcome> steady = solved.steadyStates().solve(Collections.singletonList(point));
    // Lanes share the chain's states, but not the Brownian increments.
    int lanes =
        solved.economy().process().switches()
            ? 1
            : Math.max(1, Math.min(count, MOST_NODES_AT_ONCE / schedule.timeline.times().length));
    return Parallel.map(
            IntStream.range(0, (count + lanes - 1) / lanes).boxed().toList(),
            r ->
                under(plan.reseeded(Seeds.mix(plan.seed(), r)), lanes)
                    .simulateFrom(Collections.nCopies(lanes, steady.get(0))))
        .stream()
        .flatMap(List::stream)
        .limit(count)
        .toList();
  }

  public List<Simulated> simulateFrom(List<Outcome> steadyStates) {
    return attempt(steadyStates, Shortcuts.NONE, BLOCK).draws;
  }

  /** Some draws' results, and how often their drifts were evaluated in all. */
  public record Results(List<Simulated> draws, long driftEvaluations) {}

  /** A draw that fails is simulated again without shortcuts, since they may be the cause. */
  @Override
  public Results simulate(List<double[]> points, Shortcuts shortcuts) {
    List<Outcome> steadyStates = solved.steadyStates().solve(points, shortcuts.tolerance());
    Results first = attempt(steadyStates, shortcuts, BLOCK);
    List<Integer> failed =
        IntStream.range(0, points.size())
            .filter(
                d ->
                    !shortcuts.equals(Shortcuts.NONE)
                        && steadyStates.get(d).isFound()
                        && !first.draws.get(d).succeeded())
            .boxed()
            .toList();
    if (failed.isEmpty()) {
      return first;
    }
    Results again = simulate(failed.stream().map(points::get).toList(), Shortcuts.NONE);
    List<Simulated> draws = new ArrayList<>(first.draws);
    IntStream.range(0, failed.size()).forEach(k -> draws.set(failed.get(k), again.draws.get(k)));
    return new Results(draws, first.driftEvaluations + again.driftEvaluations);
  }

  double stiffest(List<Outcome> steadyStates) {
    return Vectors.maxAbs(
        stiffness.of(steadyStates.stream().filter(Outcome::isFound).map(Outcome::get).toList()));
  }

  /** Draws of like stiffness move together, in blocks of at most {@link #BLOCK}. */
  Results attempt(List<Outcome> steadyStates, Shortcuts shortcuts, int blockSize) {
    int[] found =
        IntStream.range(0, steadyStates.size())
            .filter(d -> steadyStates.get(d).isFound())
            .toArray();
    List<SteadyState> starts =
        Arrays.stream(found).mapToObj(d -> steadyStates.get(d).get()).toList();
    boolean graded = shortcuts.stiffest() > 0;
    double[] radii = graded ? stiffness.of(starts) : new double[found.length];
    List<Integer> softestFirst =
        IntStream.range(0, found.length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> radii[k]))
            .toList();
    Simulated[] results = new Simulated[steadyStates.size()];
    List<Long> evaluations =
        Parallel.map(
            IntStream.iterate(0, from -> from < found.length, from -> from + blockSize)
                .boxed()
                .toList(),
            from -> {
              List<Integer> block =
                  softestFirst.subList(from, Math.min(found.length, from + blockSize));
              List<Leg> legs =
                  schedule.legsFor(
                      graded ? radii[block.get(block.size() - 1)] / shortcuts.stiffest() : 1);
              List<Simulated> simulated =
                  simulateBlock(
                      block.stream().map(starts::get).toList(), legs, shortcuts.extrapolating());
              IntStream.range(0, block.size())
                  .forEach(lane -> results[found[block.get(lane)]] = simulated.get(lane));
              return block.size() * Leg.evaluations(legs);
            });
    return new Results(
        IntStream.range(0, results.length)
            .mapToObj(
                d ->
                    steadyStates.get(d).isFound()
                        ? results[d]
                        : Simulated.failed(moments.size(), steadyStates.get(d).cause()))
            .toList(),
        evaluations.stream().mapToLong(Long::longValue).sum());
  }

  private List<Simulated> simulateBlock(
      List<SteadyState> block, List<Leg> legs, boolean extrapolating) {
    // By observable, node and lane.
    double[][][] paths =
        new double[calculator.observables().size()][schedule.timeline.times().length][];

    List<PathOutcome> outcomes =
        integrators.use(
            integrator ->
                integrator.integrate(
                    block.stream().map(Start::at).toList(),
                    legs,
                    schedule.afterBurnIn(
                        (node, series, departures) -> {
                          double[][] rows = new double[paths.length][];
                          for (int e = 0; e < paths.length; e++) {
                            rows[e] = new double[block.size()];
                            paths[e][node] = rows[e];
                          }
                          series.readRows(rows);
                        }),
                    extrapolating));
    double[][] values =
        solved.economy().process().hasFreeSpeeds()
            ? IntStream.range(0, block.size())
                .mapToObj(lane -> atOwnSpeed(paths, lane, block.get(lane)))
                .toArray(double[][]::new)
            : calculator.calculate(paths);
    return IntStream.range(0, block.size())
        .mapToObj(
            lane -> {
              Fault fault = outcomes.get(lane).fault();
              return fault == null
                  ? new Simulated(values[lane], Simulated.OK)
                  : Simulated.failed(moments.size(), fault.cause());
            })
        .toList();
  }

  private double[] atOwnSpeed(double[][][] paths, int lane, SteadyState steady) {
    double[] speeds = solved.economy().process().speeds(steady.parameters());
    double[][][] own =
        Arrays.stream(paths)
            .map(
                path ->
                    Arrays.stream(path)
                        .map(node -> new double[] {node[lane]})
                        .toArray(double[][]::new))
            .toArray(double[][][]::new);
    return MomentCalculator.forPaths(
            moments, schedule.timeline(state -> speeds[state]), plan.sampling(), rounding())
        .calculate(own)[0];
  }
}
