package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.deepsam.simulation.simulator.LoadedSolution;

/**
 * One term of an {@link Ensemble}'s sum. Terms on the same shocks cancel most of each other's
 * noise.
 */
public sealed interface Arm {
  Arm negated();

  /** The series along a scenario's paths, times a sign. */
  record Simulated(int sign, LoadedSolution solved, ScenarioPlan plan, InitialCondition start)
      implements Arm {
    @Override
    public Arm negated() {
      return new Simulated(-sign, solved, plan, start);
    }
  }

  /** The same in the linear solution, whose mean and variance need no paths. */
  record Linear(int sign, LinearResponse response, ScenarioPlan plan, InitialCondition start)
      implements Arm {
    @Override
    public Arm negated() {
      return new Linear(-sign, response, plan, start);
    }
  }

  /** Numbers by date and series that are the same on every path. */
  record Known(double[][] values) implements Arm {
    @Override
    public Arm negated() {
      return new Known(
          Arrays.stream(values)
              .map(date -> Arrays.stream(date).map(value -> -value).toArray())
              .toArray(double[][]::new));
    }
  }

  /**
   * The terms of a scenario's levels. After an impulse, those are the starting levels plus the
   * difference from the same later shocks without it.
   *
   * @param following gives the term that follows a plan from the start
   */
  static List<Arm> of(
      ScenarioPlan plan, InitialCondition start, Function<ScenarioPlan, Arm> following) {
    if (plan.motions().impulses().isEmpty() || plan.motions().replayed()) {
      return List.of(following.apply(plan));
    }
    return List.of(
        following.apply(plan),
        following.apply(plan.withoutImpulses()).negated(),
        new Known(
            Collections.nCopies(plan.horizon().steps() + 1, start.levels())
                .toArray(double[][]::new)));
  }
}
