package org.deepsam.simulation.moments;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.solver.Vectors;

/** Turns a block of simulated paths into moments. A moment that does not exist is NaN. */
public final class MomentCalculator {
  /** A series that varies less than this share of its level is constant, up to rounding. */
  private static final double ROUNDING = 1e-6;

  private record Summary(double[] mean, double[][] cycle, double[] sd) {}

  private final List<Moment> moments;
  private final List<String> observables;
  private final Observer observer;
  private final boolean shocks;

  /** Without {@code shocks} every series is constant, whatever rounding says. */
  public MomentCalculator(
      List<Moment> moments, Timeline timeline, Sampling sampling, boolean shocks) {
    this.moments = moments;
    this.shocks = shocks;
    observables =
        moments.stream()
            .flatMap(moment -> moment.parts().stream())
            .flatMap(statistic -> Stream.of(statistic.first().name(), statistic.second().name()))
            .distinct()
            .toList();
    observer =
        sampling.equals(Sampling.CONTINUOUS)
            ? new ContinuousObserver(timeline)
            : new PeriodicObserver(timeline, sampling);
  }

  /** The observables that the moments need. */
  public List<String> observables() {
    return observables;
  }

  /** From paths by observable, node and lane, to moments by lane and moment. */
  public double[][] calculate(double[][][] paths) {
    Map<Series, Summary> summaries = new HashMap<>();
    Function<Series, Summary> summary =
        series ->
            summaries.computeIfAbsent(
                series, key -> summarise(paths[observables.indexOf(key.name())], key.log()));
    Map<Statistic, double[]> statistics = new HashMap<>();
    Function<Statistic, double[]> byLane =
        statistic ->
            statistics.computeIfAbsent(
                statistic,
                key -> calculate(key, summary.apply(key.first()), summary.apply(key.second())));
    return IntStream.range(0, paths[0][0].length)
        .mapToObj(
            lane ->
                moments.stream()
                    .mapToDouble(moment -> moment.value(statistic -> byLane.apply(statistic)[lane]))
                    .map(value -> Double.isFinite(value) ? value : Double.NaN)
                    .toArray())
        .toArray(double[][]::new);
  }

  private Summary summarise(double[][] path, boolean log) {
    double[][] observed = observer.observe(path, log);
    double[] mean = observer.mean(observed);
    double[][] cycle = observer.cycle(observed);
    double[] variance = observer.meanProduct(cycle, cycle, 0);
    return new Summary(
        mean,
        cycle,
        Vectors.tabulate(
            mean.length,
            lane -> {
              double sd = Math.sqrt(variance[lane]);
              return sd <= (shocks ? ROUNDING * (log ? 1 : Math.abs(mean[lane])) : Double.MAX_VALUE)
                  ? 0
                  : sd;
            }));
  }

  private double[] calculate(Statistic statistic, Summary x, Summary y) {
    return switch (statistic.kind()) {
      case MEAN -> x.mean;
      case SD -> x.sd;
      case CORR, AUTOCORR -> {
        double[] covariance = observer.meanProduct(x.cycle, y.cycle, statistic.lag());
        yield Vectors.tabulate(
            covariance.length, lane -> covariance[lane] / (x.sd[lane] * y.sd[lane]));
      }
    };
  }
}
