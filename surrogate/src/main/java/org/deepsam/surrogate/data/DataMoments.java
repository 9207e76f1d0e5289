package org.deepsam.surrogate.data;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.deepsam.simulation.moments.HpFilter;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.moments.Series;
import org.deepsam.simulation.moments.Statistic;
import org.deepsam.solver.BadInputException;
import org.deepsam.solver.Vectors;
import org.deepsam.surrogate.estimation.Targets;

/**
 * Targets computed from series.
 *
 * @param observations how many periods each moment rests on
 */
public record DataMoments(Targets targets, int[] observations) {
  private static final int MIN_OBSERVATIONS = 8;

  /**
   * Computes each moment over the periods in which its series are observed.
   *
   * @param series by name, all over one window, with NaN in the gaps; positive if taken in logs
   * @param lags of the Newey-West covariance, in periods
   */
  public static DataMoments of(
      Map<String, double[]> series, List<Moment> moments, Sampling sampling, int lags) {
    List<Influence> influences =
        moments.stream()
            .map(
                moment ->
                    checked(
                        moment,
                        moment.parts().stream()
                            .map(part -> influence(part, series, sampling))
                            .reduce(Influence::over)
                            .orElseThrow()))
            .toList();
    int n = moments.size();
    double[][] covariance = new double[n][n];
    for (int a = 0; a < n; a++) {
      for (int b = 0; b <= a; b++) {
        covariance[a][b] = influences.get(a).covarianceWith(influences.get(b), lags);
        covariance[b][a] = covariance[a][b];
      }
    }
    Targets targets =
        new Targets(
            moments,
            influences.stream().mapToDouble(Influence::value).toArray(),
            Vectors.tabulate(n, m -> 1),
            new double[n],
            null,
            sampling);
    return new DataMoments(
        targets.withCovariance(covariance),
        influences.stream().mapToInt(Influence::observations).toArray());
  }

  private static Influence checked(Moment moment, Influence influence) {
    if (influence.observations() < MIN_OBSERVATIONS) {
      throw new BadInputException(
          "data: "
              + moment
              + " rests on "
              + influence.observations()
              + " periods in the window, and needs at least "
              + MIN_OBSERVATIONS);
    }
    if (!Double.isFinite(influence.value() + Vectors.maxAbs(influence.shares()))) {
      throw new BadInputException(
          "data: "
              + moment
              + " cannot be computed, because a series in it is constant or a divisor is zero");
    }
    return influence;
  }

  private static Influence influence(
      Statistic statistic, Map<String, double[]> series, Sampling sampling) {
    Function<Series, double[]> level =
        wanted ->
            Arrays.stream(Objects.requireNonNull(series.get(wanted.name())))
                .map(x -> wanted.log() ? Math.log(x) : x)
                .toArray();
    double[] x = level.apply(statistic.first());
    return switch (statistic.kind()) {
      case MEAN -> Influence.mean(x);
      case SD -> Influence.sd(cycle(x, sampling));
      case CORR ->
          Influence.correlation(
              cycle(x, sampling), cycle(level.apply(statistic.second()), sampling));
      case AUTOCORR -> {
        double[] now = cycle(x, sampling);
        int lag = sampling.periods(statistic.lag());
        yield Influence.correlation(
            now, Vectors.tabulate(now.length, t -> t >= lag ? now[t - lag] : Double.NaN));
      }
    };
  }

  private static double[] cycle(double[] x, Sampling sampling) {
    DoubleSummaryStatistics seen = Arrays.stream(x).filter(Double::isFinite).summaryStatistics();
    if (seen.getMin() == seen.getMax()) {
      // Exact zeros, where subtracting a mean or a trend would leave rounding that looks like data.
      return Arrays.stream(x).map(value -> value - seen.getMin()).toArray();
    }
    if (sampling.smoothing() == 0 || seen.getCount() < MIN_OBSERVATIONS) {
      return x;
    }
    boolean[] observed = new boolean[x.length];
    IntStream.range(0, x.length).forEach(t -> observed[t] = Double.isFinite(x[t]));
    double[][] cycle =
        new HpFilter(observed, sampling.smoothing())
            .cycle(
                Arrays.stream(x).mapToObj(value -> new double[] {value}).toArray(double[][]::new));
    return Vectors.tabulate(x.length, t -> cycle[t][0]);
  }
}
