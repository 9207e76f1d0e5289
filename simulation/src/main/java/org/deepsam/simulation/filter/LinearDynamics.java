package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolution;

/**
 * A period of the linear solution, by matrix exponentials. Its increments are so close that the
 * result is exact to many digits.
 */
record LinearDynamics(
    Function<SteadyState, LinearSolution> solver,
    int[] observed,
    Increments increments,
    Observations data)
    implements Dynamics {
  /** Beyond those of a network, since they cost little here. */
  static final int MORE_INCREMENTS = 3;

  @Override
  public boolean isLinear() {
    return true;
  }

  @Override
  public Optional<Draw> at(SteadyState steady) {
    try {
      return Optional.of(require(steady, Integer.MAX_VALUE));
    } catch (UntrustedResultException e) {
      return Optional.empty();
    }
  }

  /** With a summary of at most the given rank. */
  Draw require(SteadyState steady, int rank) {
    LinearSolution linear = solver.apply(steady);
    Dense step = step(linear);
    return new Draw(
        steady,
        Balance.of(step, linear.motion().rows(), increments.motions(), data.series().size(), rank),
        linear,
        step);
  }

  /**
   * A row for each entry of the state and each innovation, with its effect on the next state, the
   * observables at the end, and their means.
   */
  private Dense step(LinearSolution linear) {
    int n = linear.motion().rows();
    Dense seen = linear.observables().selectRows(observed);
    Dense motion =
        linear
            .motion()
            .above(seen.times(1 / increments.years()))
            .beside(Dense.zeros(n + observed.length, observed.length));
    DoubleFunction<Dense> after = years -> motion.exponential(years).block(0, motion.rows(), 0, n);
    Dense all = after.apply(increments.years());
    for (int node = 0; node < increments.times().length; node++) {
      all =
          all.beside(
              after
                  .apply(increments.years() - increments.times()[node])
                  .times(linear.noise())
                  .times(Math.sqrt(increments.variances()[node])));
    }
    Dense next = all.block(0, n, 0, all.columns());
    return next.above(seen.times(next))
        .above(all.block(n, all.rows(), 0, all.columns()))
        .transpose();
  }

  @Override
  public List<Moved> advance(List<Lane> lanes) {
    List<Moved> moved = new ArrayList<>();
    for (Lane lane : lanes) {
      Dense step = Objects.requireNonNull(lane.draw().step());
      int m = observed.length;
      int n = step.columns() - 2 * m;
      double[] out =
          step.transposeTimes(Vectors.concat(Arrays.copyOf(lane.state(), n), lane.innovations()));
      double[] levels = Vectors.select(lane.draw().steady().observables(), observed);
      moved.add(
          new Moved(
              Arrays.copyOf(out, n),
              Vectors.plus(levels, Arrays.copyOfRange(out, n, n + m)),
              Vectors.plus(levels, Arrays.copyOfRange(out, n + m, n + 2 * m)),
              null));
    }
    return moved;
  }
}
