package org.deepsam.simulation.moments;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.deepsam.solver.Vectors;

/** Turns a block of simulated paths into moments. A moment that does not exist is NaN. */
public final class MomentCalculator {
  /** A series that varies less than this share of its level is constant, up to rounding. */
  private static final double ROUNDING = 1e-6;

  private record Level(double[][] observed, double[] mean) {}

  private record Cycle(double[][] values, double[] sd) {}

  private final List<Moment> moments;
  private final List<String> observables;
  private final Observer observer;
  private final boolean shocks;

  /** Without {@code shocks} every series is constant, whatever rounding says. */
  public MomentCalculator(
      List<Moment> moments, Timeline timeline, Sampling sampling, boolean shocks) {
    this.moments = moments;
    this.shocks = shocks;
    observables = Moment.series(moments).map(Series::name).distinct().toList();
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
    Function<Series, Level> levels =
        remembering(series -> level(paths[observables.indexOf(series.name())], series.log()));
    Function<Series, Cycle> cycles =
        remembering(series -> cycle(levels.apply(series), series.log()));
    Function<Statistic, double[]> byLane =
        remembering(statistic -> calculate(statistic, levels, cycles));
    return IntStream.range(0, paths[0][0].length)
        .mapToObj(
            lane ->
                moments.stream()
                    .mapToDouble(moment -> moment.value(statistic -> byLane.apply(statistic)[lane]))
                    .map(value -> Double.isFinite(value) ? value : Double.NaN)
                    .toArray())
        .toArray(double[][]::new);
  }

  private static <K, V> Function<K, V> remembering(Function<K, V> function) {
    Map<K, V> known = new HashMap<>();
    return key -> known.computeIfAbsent(key, function);
  }

  private Level level(double[][] path, boolean log) {
    double[][] observed = observer.observe(path, log);
    return new Level(observed, observer.mean(observed));
  }

  private Cycle cycle(Level level, boolean log) {
    double[] mean = level.mean;
    double[][] cycle = observer.cycle(level.observed, mean);
    double[] variance = observer.meanProduct(cycle, cycle, 0);
    return new Cycle(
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

  private double[] calculate(
      Statistic statistic, Function<Series, Level> levels, Function<Series, Cycle> cycles) {
    return switch (statistic.kind()) {
      case MEAN -> levels.apply(statistic.first()).mean;
      case SD -> cycles.apply(statistic.first()).sd;
      case CORR, AUTOCORR -> {
        Cycle x = cycles.apply(statistic.first());
        Cycle y = cycles.apply(statistic.second());
        double[] covariance = observer.meanProduct(x.values, y.values, statistic.lag());
        yield Vectors.tabulate(
            covariance.length, lane -> covariance[lane] / (x.sd[lane] * y.sd[lane]));
      }
    };
  }
}
