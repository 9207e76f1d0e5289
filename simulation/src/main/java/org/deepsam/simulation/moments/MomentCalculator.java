package org.deepsam.simulation.moments;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Computes moments from series, whether they are simulated paths or data. */
public final class MomentCalculator {
  private final List<Moment> moments;
  private final List<String> observables;
  private final Observer usual;
  private final Observer byPeriod;

  private MomentCalculator(List<Moment> moments, Observer usual, Observer byPeriod) {
    this.moments = moments;
    this.usual = usual;
    this.byPeriod = byPeriod;
    observables = observables(moments);
  }

  /** Those that the moments need, in the order in which {@link #calculate} takes their paths. */
  public static List<String> observables(List<Moment> moments) {
    return Moment.series(moments).flatMap(Series::observables).distinct().toList();
  }

  /**
   * For simulated paths that share a timeline. A series that varies by less than the share {@code
   * rounding} of its level counts as constant.
   */
  public static MomentCalculator forPaths(
      List<Moment> moments, Timeline timeline, Sampling sampling, double rounding) {
    boolean continuous = sampling.equals(Sampling.CONTINUOUS);
    Observer usual =
        continuous
            ? new ContinuousObserver(timeline, rounding)
            : new PeriodicObserver(timeline, sampling, rounding);
    return new MomentCalculator(
        moments,
        usual,
        continuous && Moment.statistics(moments).anyMatch(Statistic::needsPeriods)
            ? new PeriodicObserver(timeline, sampling, rounding)
            : usual);
  }

  /**
   * The moments of one sample, each over the periods in which its series are observed.
   *
   * @param series by observable, all over one window, with NaN in the gaps
   */
  public static List<Average> ofSample(
      List<Moment> moments, Map<String, double[]> series, Sampling sampling) {
    Observer observer = new SampleObserver(sampling);
    return new MomentCalculator(moments, observer, observer).averages(asLanes(series));
  }

  /** One series in each period of such a sample, before any filter. */
  public static double[] inSample(Series wanted, Map<String, double[]> series) {
    return SampleObserver.sample(
        new Statistics(new SampleObserver(Sampling.CONTINUOUS), asLanes(series))
            .level(wanted)
            .observed);
  }

  private static Function<String, double[][]> asLanes(Map<String, double[]> series) {
    return name -> SampleObserver.asLane(Objects.requireNonNull(series.get(name)));
  }

  public List<String> observables() {
    return observables;
  }

  /**
   * From paths by observable, node and lane, to moments by lane and moment. A moment that does not
   * exist is NaN.
   */
  public double[][] calculate(double[][][] paths) {
    List<Average> averages = averages(name -> paths[observables.indexOf(name)]);
    return IntStream.range(0, paths[0][0].length)
        .mapToObj(
            lane ->
                averages.stream()
                    .mapToDouble(average -> average.values()[lane])
                    .map(value -> Double.isFinite(value) ? value : Double.NaN)
                    .toArray())
        .toArray(double[][]::new);
  }

  private List<Average> averages(Function<String, double[][]> given) {
    Statistics ofUsual = new Statistics(usual, given);
    Statistics ofPeriods = byPeriod.equals(usual) ? ofUsual : new Statistics(byPeriod, given);
    return moments.stream()
        .map(
            moment ->
                moment.parts().stream()
                    .map(part -> (part.needsPeriods() ? ofPeriods : ofUsual).of(part))
                    .reduce(Average::over)
                    .orElseThrow())
        .toList();
  }

  private record Level(double[][] observed, Average mean) {}

  /** The statistics of some paths as one observer sees them. Each thing is computed once. */
  private static final class Statistics {
    private final Observer observer;
    private final Function<String, double[][]> given;
    private final Map<String, double[][]> observed = new HashMap<>();
    private final Map<Series, Level> levels = new HashMap<>();
    private final Map<Series, Cycle> cycles = new HashMap<>();

    Statistics(Observer observer, Function<String, double[][]> given) {
      this.observer = observer;
      this.given = given;
    }

    private double[][] observable(String name) {
      return observed.computeIfAbsent(name, key -> observer.observe(given.apply(key)));
    }

    Level level(Series series) {
      return levels.computeIfAbsent(
          series,
          key -> {
            double[][] values =
                key.tree()
                    .evaluate(
                        this::observable,
                        observable(key.observables().findFirst().orElseThrow()),
                        observer);
            return new Level(values, observer.mean(values));
          });
    }

    private Cycle cycle(Series series) {
      return cycles.computeIfAbsent(
          series, key -> observer.cycle(level(key).observed, level(key).mean, key.hasNoUnits()));
    }

    Average of(Statistic statistic) {
      return switch (statistic.kind()) {
        case MEAN -> level(statistic.first()).mean;
        case VAR -> cycle(statistic.first()).variance();
        case SD -> cycle(statistic.first()).variance().sqrt();
        case SKEWNESS -> observer.skewness(cycle(statistic.first()));
        case CORR, AUTOCORR, COV, SLOPE -> ofPair(statistic);
      };
    }

    private Average ofPair(Statistic statistic) {
      Cycle first = cycle(statistic.first());
      Cycle second = cycle(statistic.second());
      // The observer takes the earlier series first, and a slope's regressor is put there too.
      boolean swap = statistic.lag() > 0 || statistic.kind() == Statistic.Kind.SLOPE;
      Cycle.Covariances both =
          observer.covariances(swap ? second : first, swap ? first : second, statistic.lag());
      return switch (statistic.kind()) {
        case COV -> both.xy().times(both.correction());
        case SLOPE -> both.xy().over(both.xx());
        default -> both.xy().correlation(both.xx(), both.yy());
      };
    }
  }
}
