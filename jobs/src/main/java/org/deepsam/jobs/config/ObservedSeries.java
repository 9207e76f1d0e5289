package org.deepsam.jobs.config;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Range;

/**
 * How the likelihood observes one entry under {@code data.series}.
 *
 * @param error the bounds of its measurement error's standard deviation
 */
record ObservedSeries(
    String name,
    ConfigSettings keys,
    boolean atEnd,
    boolean log,
    boolean growth,
    Observations.Trend trend,
    double[] error) {
  static ObservedSeries read(String name, ConfigSettings keys) {
    double[] error =
        keys.has("error") && keys.isList("error")
            ? keys.numbers("error", 2, Range.NON_NEGATIVE)
            : new double[] {keys.number("error", Range.NON_NEGATIVE, 0)};
    if (error.length == 2 && error[0] >= error[1]) {
      throw keys.error("error", "must be one number, or [low, high] with low below high");
    }
    boolean growth = keys.flag("growth", false);
    return new ObservedSeries(
        name,
        keys,
        keys.choice("reading", List.of("mean", "end")).equals("end"),
        keys.flag("log", false) || growth,
        growth,
        Observations.Trend.valueOf(
            keys.choice("detrend", List.of("none", "mean", "linear")).toUpperCase(Locale.ROOT)),
        new double[] {error[0], error[error.length - 1]});
  }

  /** Moments would silently ignore these keys. */
  static void requireFitForMoments(ConfigSettings keys) {
    ObservedSeries series = read("", keys);
    if (series.growth || series.atEnd || series.trend != Observations.Trend.NONE) {
      throw keys.error(
          series.growth ? "growth" : series.atEnd ? "reading" : "detrend",
          "is for the likelihood, and data.moments would ignore it. Remove it, or set"
              + " estimate.method = likelihood");
    }
  }

  /** With periods of at least so many months. */
  TimeSeries atLeast(TimeSeries series, int months) {
    int parts = months / series.monthsPerPeriod();
    if (parts <= 1 || !atEnd) {
      return series.atFrequency(Math.max(months, series.monthsPerPeriod()));
    }
    NavigableMap<Integer, Double> ends = new TreeMap<>();
    series.values().entrySet().stream()
        .filter(one -> one.getKey() % parts == parts - 1)
        .forEach(one -> ends.put(one.getKey() / parts, one.getValue()));
    return new TimeSeries(months, ends);
  }

  /**
   * Over the entries from the first on, each observation at the last period that it covers.
   *
   * @param span how many periods that is
   * @param label of one of the series' own periods
   */
  Observations.Series over(
      TimeSeries series, int span, int first, DataWindow window, IntFunction<String> label) {
    IntToDoubleFunction reading =
        own -> {
          double value =
              IntStream.range(own * span, (own + 1) * span).anyMatch(window.excluded())
                  ? Double.NaN
                  : series.values().getOrDefault(own, Double.NaN);
          if (log && value <= 0) {
            throw keys.error(
                growth ? "growth" : "log",
                "is true, but "
                    + name
                    + " = "
                    + Text.exact(value)
                    + " in "
                    + label.apply(own)
                    + ", which has no logarithm. Remove the key, or leave the date out with"
                    + " data.exclude");
          }
          return log ? Math.log(value) : value;
        };
    double[] values =
        Vectors.tabulate(
            window.last() - first + 1,
            entry -> {
              int own = (first + entry) / span;
              return first + entry < window.first() || (first + entry + 1) % span != 0
                  ? Double.NaN
                  : reading.applyAsDouble(own) - (growth ? reading.applyAsDouble(own - 1) : 0);
            });
    if (Arrays.stream(values).filter(Double::isFinite).count()
        < (trend == Observations.Trend.NONE ? 1 : 3)) {
      throw keys.error(
          "file", "gives too few values of " + name + " between data.from and data.to");
    }
    return new Observations.Series(name, span, atEnd, log, growth, trend, error, values)
        .with(values);
  }

  /** Whether a change of its units would change the likelihood by more than a constant. */
  boolean scaleMatters() {
    return !growth && trend == Observations.Trend.NONE;
  }
}
