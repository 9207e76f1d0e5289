package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.deepsam.solver.network.Fault;
import org.jspecify.annotations.Nullable;

/**
 * A solution together with the way in which it is observed. The state gains a running sum for each
 * average over several periods, and the last reading of each growth rate.
 *
 * @param names of the observables that are followed. Those with data come first, in the order of
 *     the series.
 * @param observed their positions in the model
 */
record StateSpace(Dynamics dynamics, Observations data, List<String> names, int[] observed) {
  /**
   * The end of one period.
   *
   * @param readings each series as its data would give it without error, if it is due
   * @param levels each observable in this period, read as its data are
   */
  record Outcome(double[] state, double[] readings, double[] levels, @Nullable Fault fault) {}

  /** For each entry that the state gains, its series. */
  int[] extras() {
    return IntStream.range(0, data.series().size())
        .flatMap(
            j ->
                IntStream.range(
                        0,
                        (data.series().get(j).isSummed() ? 1 : 0)
                            + (data.series().get(j).growth() ? 1 : 0))
                    .map(k -> j))
        .toArray();
  }

  double[] atRest(Dynamics.Draw draw) {
    return new double[draw.balance().states() + extras().length];
  }

  /** Through one entry of the data, which may lie past the last. */
  List<Outcome> advance(List<Dynamics.Lane> lanes, int entry) {
    List<Dynamics.Moved> moved = dynamics.advance(lanes);
    List<Outcome> outcomes = new ArrayList<>(lanes.size());
    for (int k = 0; k < lanes.size(); k++) {
      outcomes.add(read(lanes.get(k), moved.get(k), entry));
    }
    return outcomes;
  }

  private Outcome read(Dynamics.Lane lane, Dynamics.Moved moved, int entry) {
    double[] before = lane.state();
    double[] state = Arrays.copyOf(moved.state(), before.length);
    double[] levels = moved.means();
    double[] readings = new double[data.series().size()];
    int next = moved.state().length;
    for (int j = 0; j < readings.length; j++) {
      Observations.Series series = data.series().get(j);
      double steady = lane.draw().steady().observables()[observed[j]];
      levels[j] = series.atEnd() ? moved.ends()[j] : levels[j];
      double gap = levels[j] - steady;
      if (series.isSummed()) {
        gap = gap / series.span() + (data.isDue(j, entry - 1) ? 0 : before[next]);
        state[next++] = gap;
      }
      if (series.log()) {
        gap = dynamics.isLinear() ? gap / steady : FastMath.log1p(gap / steady);
      }
      if (series.growth()) {
        state[next] = data.isDue(j, entry) ? gap : before[next];
        gap -= before[next++];
      }
      readings[j] =
          series.growth() || series.trend() != Observations.Trend.NONE
              ? gap
              : gap + (series.log() ? FastMath.log(steady) : steady);
    }
    return new Outcome(state, readings, levels, moved.fault());
  }
}
