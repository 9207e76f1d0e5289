package org.deepsam.simulation.simulator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.paths.Batch;

/**
 * Samples of the linear solution. What is drawn is the increments of the noise, and not the state's
 * innovations, whose basis could turn from one parameter point to the next. A chain is replaced by
 * Gaussian noise of the same variance.
 */
final class LinearSamples implements SamplePaths {
  private static final double MONTH = 1.0 / 12;
  private static final int LEAST_PARTS = 4;
  private static final int MOST_PARTS = 32;

  /** A mode that decays at the rate λ loses the share (λh)²/12 of its variance on steps of h. */
  private static final double DECAY_A_STEP = 0.15;

  /** The burn-in takes this many steps of each length, and the lengths double into the past. */
  private static final int STEPS_OF_A_LENGTH = 12;

  private static final double BURN_IN_YEARS = 2000;

  /** Over a step, s becomes decay·s + impact·ΔW, with the increment spread evenly over the step. */
  private record Step(double years, Dense decay, Dense impact) {
    static Step of(LinearSolution solution, double years) {
      int n = solution.motion().rows();
      int all = n + solution.noise().columns();
      Dense both =
          solution
              .motion()
              .beside(solution.noise())
              .above(Dense.zeros(all - n, all))
              .exponential(years);
      return new Step(years, both.block(0, n, 0, n), both.block(0, n, n, all).times(1 / years));
    }

    Step doubled() {
      return new Step(2 * years, decay.times(decay), decay.times(impact).plus(impact).times(0.5));
    }

    Dense after(Dense state, Dense normals) {
      return decay.times(state).plus(Math.sqrt(years), impact.times(normals));
    }
  }

  private final Function<SteadyState, LinearSolution> solver;
  private final SampleDesign design;
  private final List<String> observables;
  private final int[] entries;

  /** The increments in a month. */
  private final int parts;

  LinearSamples(
      Economy economy,
      Function<SteadyState, LinearSolution> solver,
      SampleDesign design,
      List<String> observables) {
    this.solver = solver;
    this.design = design;
    this.observables = observables;
    entries = economy.series().positions(observables);
    MarkovChain chain = economy.process().reference();
    double ofChain =
        2
            * economy.process().speedRange().getMax()
            * Vectors.maxAbs(Vectors.tabulate(chain.size(), chain::exitRate))
            / DECAY_A_STEP;
    double ofShocks =
        economy.diffusion().isRandom()
            ? 2 / economy.diffusion().interval(Double.POSITIVE_INFINITY)
            : 0;
    parts =
        (int)
            Math.min(
                MOST_PARTS, Math.max(LEAST_PARTS, Math.ceil(MONTH * Math.max(ofChain, ofShocks))));
  }

  @Override
  public List<Optional<Map<String, double[]>>> batch(SteadyState steady, int batch, long seed) {
    LinearSolution solution = solver.apply(steady);
    SplittableRandom random = Seeds.stream(Seeds.mix(seed, batch), "linear samples");
    Step step = Step.of(solution, MONTH / parts);
    Dense period = period(step, solution.observables().selectRows(entries));
    Dense state = burnIn(step, random);
    int n = state.rows();
    List<Dense> seen = new ArrayList<>();
    for (int t = 0; t < design.periods(); t++) {
      Dense next = period.times(state.above(normals(period.columns() - n, random)));
      state = next.block(0, n, 0, Batch.LANES);
      seen.add(next.block(n, next.rows(), 0, Batch.LANES));
    }
    return IntStream.range(0, Batch.LANES)
        .mapToObj(lane -> Optional.of(observe(steady, seen, lane)))
        .toList();
  }

  /**
   * From the state and a period's standard normals, to the next state above the period's
   * observations.
   */
  private Dense period(Step step, Dense loadings) {
    int n = step.decay.rows();
    int sources = step.impact.columns();
    int months = design.sampling().monthsPerPeriod();
    int columns = n + months * parts * sources;
    Dense state = Dense.identity(n).beside(Dense.zeros(n, columns - n));
    Dense seen = Dense.zeros(loadings.rows(), columns);
    for (int month = 0; month < months; month++) {
      for (int part = 0; part < parts; part++) {
        int first = n + (month * parts + part) * sources;
        state =
            step.after(
                state,
                Dense.tabulate(sources, columns, (k, column) -> column == first + k ? 1 : 0));
      }
      seen = seen.plus(design.sampling().weight(month), loadings.times(state));
    }
    return state.above(seen);
  }

  private static Dense burnIn(Step shortest, SplittableRandom random) {
    Deque<Step> longestFirst = new ArrayDeque<>();
    for (Step step = shortest;
        step.years * STEPS_OF_A_LENGTH < BURN_IN_YEARS;
        step = step.doubled()) {
      longestFirst.addFirst(step);
    }
    Dense state = Dense.zeros(shortest.decay.rows(), Batch.LANES);
    for (Step step : longestFirst) {
      for (int k = 0; k < STEPS_OF_A_LENGTH; k++) {
        state = step.after(state, normals(step.impact.columns(), random));
      }
    }
    return state;
  }

  private static Dense normals(int rows, SplittableRandom random) {
    return Dense.of(
        rows, Batch.LANES, Vectors.tabulate(rows * Batch.LANES, e -> random.nextGaussian()));
  }

  private Map<String, double[]> observe(SteadyState steady, List<Dense> seen, int lane) {
    Map<String, double[]> sample = new LinkedHashMap<>();
    for (String name : observables) {
      int e = sample.size();
      sample.put(
          name,
          design.observe(
              name,
              month ->
                  steady.observables()[entries[e]]
                      + seen.get(month / design.sampling().monthsPerPeriod()).get(e, lane)));
    }
    return sample;
  }
}
