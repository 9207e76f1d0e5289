package org.deepsam.simulation.moments;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.jspecify.annotations.Nullable;

/** Observes a path as a statistical agency would, then filters it as the data were filtered. */
final class PeriodicObserver extends PathObserver {
  private final Sampling sampling;
  private final List<Timeline.Place> months;
  private final int periods;
  private final int margin;
  private final @Nullable HpFilter filter;

  PeriodicObserver(Timeline timeline, Sampling sampling, double rounding) {
    super(rounding);
    this.sampling = sampling;
    periods = Math.max(1, (int) Math.round(timeline.years() * sampling.periodsPerYear()));
    int count = periods * sampling.monthsPerPeriod();
    months =
        IntStream.range(0, count)
            .mapToObj(month -> timeline.place((month + 0.5) * timeline.years() / count))
            .toList();
    // The filter's weights fade over λ^¼ periods; wrapping ten times that removes end effects.
    margin = (int) Math.ceil(10 * Math.sqrt(Math.sqrt(sampling.smoothing())));
    boolean[] observed = new boolean[periods + 2 * margin];
    Arrays.fill(observed, true);
    filter = sampling.smoothing() > 0 ? new HpFilter(observed, sampling.smoothing()) : null;
  }

  @Override
  public double[][] observe(double[][] atNodes) {
    int span = sampling.monthsPerPeriod();
    double[][] observed = new double[periods][atNodes[0].length];
    for (int month = 0; month < months.size(); month++) {
      Timeline.Place place = months.get(month);
      Vectors.addScaled(
          observed[month / span],
          (1 - place.share()) * sampling.weight(month),
          atNodes[place.node()]);
      Vectors.addScaled(
          observed[month / span],
          place.share() * sampling.weight(month),
          atNodes[place.node() + 1]);
    }
    return observed;
  }

  @Override
  public Average mean(double[][] observed) {
    double[] mean = new double[observed[0].length];
    Arrays.stream(observed).forEach(row -> Vectors.addScaled(mean, 1.0 / periods, row));
    return Average.ofLanes(mean);
  }

  @Override
  double[][] filter(double[][] centred) {
    if (sampling.hamilton()) {
      return new HamiltonFilter(sampling)
          .cycle(centred, lag -> meanProduct(centred, centred, lag / sampling.periodsPerYear()));
    }
    if (filter == null) {
      return centred;
    }
    double[][] wrapped = new double[periods + 2 * margin][];
    Arrays.setAll(wrapped, t -> centred[Math.floorMod(t - margin, periods)]);
    return Arrays.copyOfRange(filter.cycle(wrapped), margin, margin + periods);
  }

  @Override
  double[] meanProduct(double[][] x, double[][] y, double lagYears) {
    int lag = sampling.periods(lagYears);
    double[] mean = new double[x[0].length];
    for (int t = 0; t < periods; t++) {
      addProduct(mean, 1.0 / periods, x[t], y[(t + lag) % periods]);
    }
    return mean;
  }
}
