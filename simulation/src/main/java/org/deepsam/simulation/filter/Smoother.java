package org.deepsam.simulation.filter;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;

/** One backward pass over a filter's updates, which needs no lanes. */
final class Smoother {
  /**
   * A course of events that agrees with all the data.
   *
   * @param states before each entry, and then after the last
   */
  record History(Dynamics.Draw draw, List<double[]> states, List<double[]> innovations) {
    Dynamics.Lane lane(int entry) {
      return new Dynamics.Lane(draw, states.get(entry), innovations.get(entry));
    }
  }

  private Smoother() {}

  /** A history drawn at random, given standard normals; or the mean history, given zeros. */
  static History draw(Dynamics.Draw draw, Filtered filtered, DoubleSupplier normal) {
    Dense start = Objects.requireNonNull(filtered.start());
    Deque<double[]> states = new ArrayDeque<>();
    Deque<double[]> innovations = new ArrayDeque<>();
    double[] e = Vectors.tabulate(start.rows(), k -> normal.getAsDouble());
    for (int entry = filtered.updates().size() - 1; entry >= 0; entry--) {
      Filtered.Update update = filtered.updates().get(entry);
      states.addFirst(Vectors.plus(update.state(), update.spread().transposeTimes(e)));
      // Later data speak only of the kept part of w. The rest is as the filter left it.
      double[] fresh = Vectors.tabulate(update.w().length, k -> normal.getAsDouble());
      Vectors.addScaled(
          fresh, 1, update.kept().times(Vectors.minus(e, update.kept().transposeTimes(fresh))));
      double[] w = Vectors.plus(update.w(), update.root().transposeTimes(fresh));
      e = Arrays.copyOf(w, e.length);
      innovations.addFirst(Arrays.copyOfRange(w, e.length, w.length));
    }
    states.addFirst(start.transposeTimes(e));
    return new History(draw, List.copyOf(states), List.copyOf(innovations));
  }
}
