package org.deepsam.jobs.session;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Parallel;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.stages.SolveSummary;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.simulator.LoadedLinear;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.simulation.simulator.Simulated;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Simulator;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.simulation.simulator.StepCheck;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Names;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.steady.SteadyStates;

/** Simulates moments at one point, sampled as the run's targets were. */
public final class PointSimulation {
  private static final int SHOWN_SAMPLES = 4 * SampleSimulator.USUAL_COUNT;

  /**
   * How many shock paths give the simulation error of a chain's moments, and of Brownian shocks'.
   */
  private static final int CHAIN_PATHS = 8;

  private static final int BROWNIAN_PATHS = 64;

  /**
   * The moments and their standard errors by name, and whether their solution belongs to the
   * current inputs.
   */
  public record Moments(
      String method,
      boolean current,
      Map<String, Double> moments,
      Map<String, Double> simulationErrors) {}

  private record Averages(double[] values, double[] errors) {
    /** Means over independent draws. */
    static Averages of(List<double[]> draws) {
      return new Averages(
          SampleSimulator.mean(draws),
          Vectors.tabulate(
              draws.get(0).length,
              m -> {
                double[] finite =
                    draws.stream().mapToDouble(draw -> draw[m]).filter(Double::isFinite).toArray();
                return Math.sqrt(StatUtils.variance(finite) / finite.length);
              }));
    }
  }

  private final Solution solution;
  private final SteadyStates steadyStates;
  private final Supplier<Engine> engine;
  private final SolveSummary summary;
  private final Console console;

  PointSimulation(
      Solution solution,
      SteadyStates steadyStates,
      Supplier<Engine> engine,
      SolveSummary summary,
      Console console) {
    this.solution = solution;
    this.steadyStates = steadyStates;
    this.engine = engine;
    this.summary = summary;
    this.console = console;
  }

  Moments moments(Map<String, Double> at, List<String> wanted, String method, boolean current) {
    Economy economy = steadyStates.economy();
    economy.process().requireStationary();
    double[] point = Names.point(economy, at, "--at");
    economy
        .bounds()
        .whyOutside(point)
        .ifPresent(
            why -> {
              throw new BadInputException(
                  "--at: " + why + ", and the solution holds only inside them");
            });
    SimulationPlan planned = summary.simulation();
    SampleDesign sample = summary.sample();
    List<Moment> moments =
        wanted.isEmpty()
            ? Moment.standard(economy.observables(), planned.sampling())
            : new MomentParser(economy.observables().entries()).parseAll(wanted, m -> "--moment");
    planned.requireWholeLags(moments, "--moment");
    if (sample != null) {
      sample.sampling().requireWholeLags(moments, "--moment");
    }
    IntStream.range(0, wanted.size())
        .forEach(m -> MomentParser.doubt(wanted.get(m), moments.get(m)).ifPresent(console::warn));
    Averages results;
    if (method.equals(Solution.LINEAR)) {
      LoadedLinear.requireCarried(steadyStates, moments, "--moment");
      Solved solved = LoadedLinear.at(steadyStates, point);
      results =
          sample == null
              ? exactly(solved, planned, moments, point)
              : inSamples(solved, sample, moments, point, planned.seed());
    } else {
      LoadedSolution solved;
      SimulationPlan plan;
      if (method.equals(Solution.FIRST_ORDER)) {
        solved = LoadedSolution.firstOrder(economy, point, engine.get());
        plan = StepCheck.refine(solved, planned, Collections.singletonList(point));
      } else {
        solved = LoadedSolution.load(solution, steadyStates, engine.get());
        solved
            .accuracyAt(point, planned.seed())
            .ifPresent(accuracy -> accuracy.caveats(moments).forEach(console::warn));
        plan = StepCheck.refine(solved, planned);
      }
      results =
          sample == null
              ? inLongRun(solved, plan, moments, point)
              : inSamples(solved, sample, moments, point, plan.seed());
    }
    Map<String, Double> values = new LinkedHashMap<>();
    Map<String, Double> errors = new LinkedHashMap<>();
    for (Moment moment : moments) {
      double value = results.values[values.size()];
      errors.put(moment.toString(), results.errors[values.size()]);
      values.put(moment.toString(), value);
      if (Double.isNaN(value) && !wanted.isEmpty()) {
        console.warn(
            moment
                + " does not exist here: a series in it is constant, or is not positive and is"
                + " taken in logs."
                + (method.equals(Solution.LINEAR) && economy.process().switches()
                    ? " Nor has the linear solution of a chain a long-run skewness."
                    : ""));
      }
    }
    return new Moments(method, current, values, errors);
  }

  private Averages exactly(
      Solved solved, SimulationPlan plan, List<Moment> moments, double[] point) {
    noteSampling(plan);
    double[] values =
        trusted(
            solved.longRun(plan, moments).simulate(Collections.singletonList(point)).get(0), point);
    return new Averages(
        values, Arrays.stream(values).map(value -> Double.isNaN(value) ? value : 0).toArray());
  }

  private void noteSampling(SimulationPlan plan) {
    if (!plan.sampling().equals(Sampling.CONTINUOUS)) {
      console.note("the moments are long-run ones, sampled and filtered as the run's targets were");
    }
  }

  private Averages inLongRun(
      LoadedSolution solved, SimulationPlan plan, List<Moment> moments, double[] point) {
    plan.caveats(solved).forEach(console::warn);
    noteSampling(plan);
    if (solved.economy().diffusion().isRandom()) {
      // There is so little noise that the time step would be the larger error.
      return extrapolated(solved, plan.refined(2 * plan.refinement()), moments, point);
    }
    Simulator simulator = new Simulator(solved, plan, moments);
    // The value is the sweep's own, from one path, so its error is the spread of single paths.
    double[] values = trusted(simulator.simulate(Collections.singletonList(point)).get(0), point);
    double[] errors =
        Averages.of(
                simulator.replicates(point, CHAIN_PATHS).stream().map(Simulated::moments).toList())
            .errors;
    Vectors.scale(errors, Math.sqrt(CHAIN_PATHS));
    return new Averages(values, errors);
  }

  /**
   * A flat spectrum leaves a nonlinear model a bias that falls with the path's length, so two
   * lengths remove most of it. The correction counts as error.
   */
  private Averages extrapolated(
      LoadedSolution solved, SimulationPlan plan, List<Moment> moments, double[] point) {
    Simulator simulator = new Simulator(solved, plan, moments);
    int paths = solved.economy().process().switches() ? CHAIN_PATHS : BROWNIAN_PATHS;
    Function<Simulator, Averages> averaged =
        own ->
            Averages.of(
                own.replicates(point, paths).stream().map(path -> trusted(path, point)).toList());
    if (2 * plan.years() > SimulationPlan.mostYears(solved.economy().diffusion())) {
      return averaged.apply(simulator);
    }
    List<Averages> both =
        Parallel.map(
            List.of(
                simulator.under(
                    new SimulationPlan(
                        plan.seed() + 1, 2 * plan.years(), plan.sampling(), plan.refinement())),
                simulator),
            averaged);
    Averages longer = both.get(0);
    double[] change = Vectors.minus(longer.values, both.get(1).values);
    return new Averages(
        Vectors.tabulate(change.length, m -> longer.values[m] + change[m]),
        Vectors.tabulate(
            change.length,
            m ->
                Math.sqrt(
                    4 * Math.pow(longer.errors[m], 2)
                        + Math.pow(both.get(1).errors[m], 2)
                        + change[m] * change[m])));
  }

  private double[] trusted(Simulated result, double[] point) {
    if (!result.succeeded()) {
      throw new UntrustedResultException(
          "the simulation failed"
              + steadyStates.economy().bounds().locate(point)
              + ": "
              + result.status());
    }
    return result.moments();
  }

  private Averages inSamples(
      Solved solved, SampleDesign sample, List<Moment> moments, double[] point, long seed) {
    console.note(
        "the moments are means over "
            + SHOWN_SAMPLES
            + " samples of "
            + sample.periods()
            + " "
            + sample.sampling().periodName()
            + "s, as the sampling block says");
    List<double[]> samples =
        new SampleSimulator(solved, sample, moments).moments(point, SHOWN_SAMPLES, seed);
    warnOfLostSamples(moments, samples);
    return Averages.of(samples);
  }

  /** A mean over the samples that happen to have a moment is biased. */
  private void warnOfLostSamples(List<Moment> moments, List<double[]> samples) {
    Map<Long, List<String>> byCount = new TreeMap<>();
    for (int m = 0; m < moments.size(); m++) {
      int moment = m;
      long count = samples.stream().filter(sample -> Double.isFinite(sample[moment])).count();
      if (count > 0 && count < samples.size()) {
        byCount.computeIfAbsent(count, key -> new ArrayList<>()).add(moments.get(m).toString());
      }
    }
    byCount.forEach(
        (count, names) ->
            console.warn(
                (names.size() > 1 ? "Each of " : "")
                    + String.join(", ", names)
                    + " is a mean over only "
                    + count
                    + " of the "
                    + samples.size()
                    + " samples. In the others it does not exist, or the path left the region"
                    + " where the solution holds."));
  }
}
