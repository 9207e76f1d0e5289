package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.Lazy;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedLinear;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Layout;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.steady.SteadyStates;

/**
 * The likelihood of some series, anywhere within the bounds. A point lists the model's free
 * parameters and then the errors that are estimated. Safe for many threads.
 */
public final class Likelihood {
  /** The sums that a network's filter keeps, beyond one for each Brownian motion. */
  private static final int SPARE_RANK = 5;

  /** Points are filtered this many at a time. */
  public static final int BLOCK = Batch.LANES;

  /**
   * The result at one point.
   *
   * @param densities each entry's log density given the earlier ones
   * @param failedAt the entry at which the filter broke down, or −1
   */
  public record Value(double total, double[] densities, int failedAt) {}

  private final Solved solved;
  final StateSpace space;
  private final Lazy<LinearDynamics> linear;

  private Likelihood(Solved solved, StateSpace space, Lazy<LinearDynamics> linear) {
    this.solved = solved;
    this.space = space;
    this.linear = linear;
  }

  public static Likelihood of(Solved solved, Observations data) {
    return of(solved, data, 1);
  }

  /** A refinement of two doubles the rank and the steps, and adds an increment. */
  private static Likelihood of(Solved solved, Observations data, int refinement) {
    Economy economy = solved.economy();
    Layout observables = economy.observables();
    List<String> names =
        Stream.concat(
                data.series().stream().map(Observations.Series::name),
                observables.entries().stream().filter(observables.shapes()::containsKey))
            .distinct()
            .toList();
    int[] observed = observables.positions(names);
    IntFunction<Increments> increments =
        more -> Increments.over(data.years(), economy.diffusion(), more + refinement - 1);
    Lazy<LinearDynamics> linear =
        Lazy.of(
            () ->
                new LinearDynamics(
                    solved instanceof LoadedLinear own
                        ? own::solutionAt
                        : new LinearSolutions(SteadyStates.atMeanState(economy))::at,
                    observed,
                    increments.apply(LinearDynamics.MORE_INCREMENTS),
                    data));
    Dynamics dynamics =
        solved instanceof LoadedSolution network
            ? new NetworkDynamics(
                network,
                observed,
                increments.apply(0),
                refinement,
                linear
                    .get()
                    .require(
                        solved.steadyStateAt(economy.bounds().centre()),
                        refinement * (economy.diffusion().motions() + SPARE_RANK)))
            : linear.get();
    return new Likelihood(solved, new StateSpace(dynamics, data, names, observed), linear);
  }

  /** The same by a finer filter, which shows this one's error. */
  Likelihood refined() {
    return of(solved, data(), 2);
  }

  /** Of other values of the same series. */
  public Likelihood of(Observations other) {
    return new Likelihood(
        solved, new StateSpace(space.dynamics(), other, space.names(), space.observed()), linear);
  }

  public Observations data() {
    return space.data();
  }

  Economy economy() {
    return solved.economy();
  }

  LinearDynamics linear() {
    return linear.get();
  }

  public ParameterBounds bounds() {
    return data().bounds(economy().bounds());
  }

  /** Minus infinity where there is no solution, or the filter breaks down. */
  public List<Value> at(List<double[]> points) {
    return ListUtils.partition(points, BLOCK).stream()
        .flatMap(block -> filter(block, false).stream())
        .map(
            pass ->
                pass.map(
                        found ->
                            new Value(
                                found.filtered.logLikelihood(),
                                found.filtered.densities(),
                                found.filtered.failedAt()))
                    .orElse(new Value(Double.NEGATIVE_INFINITY, new double[0], -1)))
        .toList();
  }

  public double[] totals(List<double[]> points) {
    return at(points).stream().mapToDouble(Value::total).toArray();
  }

  /** The filter's work at one point. */
  record Pass(Dynamics.Draw draw, double[] errors, Filtered filtered) {
    Smoother.History history(DoubleSupplier normal) {
      return Smoother.draw(draw, filtered, normal);
    }
  }

  /** Empty where there is no solution. */
  List<Optional<Pass>> filter(List<double[]> points, boolean keepsUpdates) {
    List<Optional<Dynamics.Draw>> draws =
        solved.steadyStates().solve(points.stream().map(this::ofModel).toList()).stream()
            .map(
                outcome ->
                    outcome.isFound()
                        ? space.dynamics().at(outcome.get())
                        : Optional.<Dynamics.Draw>empty())
            .toList();
    Iterator<Filtered> filtered =
        Filter.run(
                space,
                IntStream.range(0, points.size())
                    .boxed()
                    .flatMap(
                        k ->
                            draws
                                .get(k)
                                .map(draw -> new Belief(space, draw, data().errors(points.get(k))))
                                .stream())
                    .toList(),
                keepsUpdates)
            .iterator();
    List<Optional<Pass>> passes = new ArrayList<>();
    for (double[] point : points) {
      passes.add(
          draws
              .get(passes.size())
              .map(draw -> new Pass(draw, data().errors(point), filtered.next())));
    }
    return passes;
  }

  /** Without the errors. */
  public double[] ofModel(double[] point) {
    return Arrays.copyOf(point, economy().bounds().size());
  }

  /** Refuses a point at which the filter cannot go through the data. */
  Pass require(double[] point) {
    Pass pass =
        filter(List.of(point), true)
            .get(0)
            .orElseThrow(
                () ->
                    new UntrustedResultException(
                        "the model has no steady state, or no unique stable solution"
                            + bounds().locate(point)));
    if (pass.filtered.failedAt() >= 0) {
      throw breakdown(pass.filtered.failedAt(), bounds().locate(point));
    }
    return pass;
  }

  /** The place says at which parameters. */
  public UntrustedResultException breakdown(int entry, String place) {
    return new UntrustedResultException(
        "the filter breaks down in "
            + data().label(entry)
            + place
            + ". Either no state of the model comes near those data, or some series has no error"
            + " and no shock of its own, or a series in logs is not positive in the model. Check"
            + " the series' scale, raise its error, or leave the date out with data.exclude.");
  }

  /** The model's cells, shocks included, at the end of each entry and given all the data. */
  public List<double[]> smoothedCells(double[] point) {
    Pass pass = require(point);
    LinearSolution solution = pass.draw.linear();
    double[] steady = pass.draw.steady().distribution();
    int n = economy().valueCount();
    return pass.history(() -> 0).states().stream()
        .skip(1)
        .map(state -> Arrays.copyOf(state, pass.draw.balance().states()))
        .map(
            state ->
                Vectors.plus(
                    steady,
                    solution == null
                        ? state
                        : Arrays.copyOfRange(
                            solution.unknowns().times(state), n, n + steady.length)))
        .toList();
  }

  /** Series like the data, with their gaps, drawn from the model at a point. */
  public Observations sample(double[] point, double burnInYears, SplittableRandom random) {
    Dynamics.Draw draw = space.dynamics().at(solved.steadyStateAt(ofModel(point))).orElseThrow();
    Observations data = data();
    double[] errors = data.errors(point);
    double[][] values = new double[errors.length][data.periods()];
    double[] state = space.atRest(draw);
    for (int entry = -12 * (int) Math.ceil(burnInYears / data.monthsPerPeriod());
        entry < data.periods();
        entry++) {
      StateSpace.Outcome next =
          space
              .advance(
                  List.of(
                      new Dynamics.Lane(
                          draw,
                          state,
                          Vectors.tabulate(
                              space.dynamics().increments().innovations(),
                              e -> random.nextGaussian()))),
                  entry)
              .get(0);
      if (next.fault() != null) {
        throw new UntrustedResultException("the simulated sample failed: " + next.fault().cause());
      }
      state = next.state();
      for (int j = 0; j < errors.length && entry >= 0; j++) {
        values[j][entry] =
            Double.isNaN(data.series().get(j).values()[entry])
                ? Double.NaN
                : next.readings()[j] + errors[j] * random.nextGaussian();
      }
    }
    return new Observations(
        data.monthsPerPeriod(),
        data.first(),
        data.lead(),
        data.dated(),
        IntStream.range(0, errors.length)
            .mapToObj(j -> data.series().get(j).with(values[j]))
            .toList());
  }
}
