package org.deepsam.solver.firstorder;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;

/** The responses by which two linear solutions are compared, whatever their summaries. */
final class Probes {
  private static final int MOVES_TRIED = 16;

  private Probes() {}

  /**
   * The values' response to moves between cells, even empty ones, and each observable's to the
   * shocks over sixteen years.
   */
  static List<Dense> of(Economy economy, LinearSolution solution) {
    int cells = economy.unknowns().ownCells();
    IntBinaryOperator end =
        (move, side) -> economy.valueCount() + (int) (cells * Seeds.uniform(side, move));
    Dense moves =
        Dense.tabulate(
            solution.state().columns(),
            MOVES_TRIED,
            (e, move) ->
                (e == end.applyAsInt(move, 0) ? 1 : 0) - (e == end.applyAsInt(move, 1) ? 1 : 0));
    List<Dense> probes =
        new ArrayList<>(
            List.of(
                solution
                    .unknowns()
                    .times(solution.state().times(moves))
                    .block(0, economy.valueCount(), 0, MOVES_TRIED)));
    Dense states = solution.noise();
    Dense step = solution.motion().exponential(0.25);
    for (int k = 0; k < 4; k++) {
      states = states.beside(step.times(solution.noise()));
      step = step.times(step);
      step = step.times(step);
    }
    solution.observables().times(states).rowList().stream()
        .map(Dense::column)
        .filter(Dense::isFinite)
        .forEach(probes::add);
    return probes;
  }

  /**
   * The largest change as a share of its probe. A slope or a response may be zero, so each has a
   * floor.
   */
  static double distance(List<Dense> one, List<Dense> other, SteadyState steady) {
    double ofSlope =
        1e-3
            * Vectors.maxAbs(steady.values())
            / Arrays.stream(steady.distribution()).map(Math::abs).sum();
    double ofResponse =
        1e-6
                * one.stream()
                    .skip(1)
                    .mapToDouble(probe -> Vectors.maxAbs(probe.entries()))
                    .max()
                    .orElse(0)
            + Double.MIN_NORMAL;
    return one.size() != other.size()
        ? Double.POSITIVE_INFINITY
        : Vectors.maxAbs(
            Vectors.tabulate(
                one.size(),
                k ->
                    Vectors.maxAbs(one.get(k).plus(-1, other.get(k)).entries())
                        / Math.max(
                            Vectors.maxAbs(one.get(k).entries()), k == 0 ? ofSlope : ofResponse)));
  }
}
