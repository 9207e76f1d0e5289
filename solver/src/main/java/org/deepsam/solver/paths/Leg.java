package org.deepsam.solver.paths;

import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.solver.stepping.TimeStep;

/**
 * Time steps during which no lane's aggregate state changes.
 *
 * @param states one for each lane; spare lanes repeat the last
 * @param shared whether all lanes are in one state, which lets its program skip the others' values
 * @param paces the share of each step that each lane covers; empty if all cover the whole
 * @param increments of the Brownian motions, with which the leg begins, for each lane; spare lanes
 *     repeat the last. Empty if there are none.
 */
public record Leg(
    int[] states, boolean shared, List<TimeStep> steps, double[] paces, List<double[]> increments) {
  public Leg(int[] states, boolean shared, List<TimeStep> steps, double[] paces) {
    this(states, shared, steps, paces, List.of());
  }

  public Leg after(List<double[]> moves) {
    return new Leg(states, shared, steps, paces, moves);
  }

  public double years() {
    return steps.stream().mapToDouble(TimeStep::years).sum();
  }

  public static Leg shared(int state, List<TimeStep> steps) {
    return new Leg(new int[] {state}, true, steps, new double[0]);
  }

  public static Leg byLane(int[] states, List<TimeStep> steps) {
    return new Leg(states, false, steps, new double[0]);
  }

  /**
   * The legs that lead to one date. Where the distribution jumps at a switch, a state that came and
   * went since the last date has a leg that takes no time.
   *
   * @param entered for each lane, the states that it has entered since then, or else its present
   *     one
   */
  public static List<Leg> through(List<int[]> entered, boolean jumps, List<TimeStep> steps) {
    int count = jumps ? entered.stream().mapToInt(states -> states.length).max().orElseThrow() : 1;
    return IntStream.iterate(count - 1, left -> left >= 0, left -> left - 1)
        .mapToObj(
            left ->
                byLane(
                    entered.stream()
                        .mapToInt(states -> states[Math.max(0, states.length - 1 - left)])
                        .toArray(),
                    left == 0 ? steps : List.of()))
        .toList();
  }

  public Leg by(List<TimeStep> others) {
    return new Leg(states, shared, others, paces, increments);
  }

  /** How often the drift is evaluated along some legs, which measures their cost. */
  public static long evaluations(List<Leg> legs) {
    return legs.stream()
        .mapToLong(leg -> 1 + leg.steps.stream().mapToLong(TimeStep::stages).sum())
        .sum();
  }
}
