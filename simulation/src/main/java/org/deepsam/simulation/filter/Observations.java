package org.deepsam.simulation.filter;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.deepsam.common.Vectors;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.solver.economy.ParameterBounds;

/**
 * Dated series as the filter sees them. A period is counted from the year zero.
 *
 * @param first the period of the first entry
 * @param lead how many entries come before the user's window, so that longer averages and growth
 *     rates are whole
 * @param dated false if periods have only numbers
 */
public record Observations(
    int monthsPerPeriod, int first, int lead, boolean dated, List<Series> series) {
  /**
   * What is taken out of a series before it is compared with the model's distance from its steady
   * state.
   */
  public enum Trend {
    NONE,
    MEAN,
    LINEAR
  }

  /**
   * One series.
   *
   * @param name of its observable
   * @param span how many periods one observation covers
   * @param atEnd whether it is read at the end of those, in place of their mean
   * @param growth whether it is the change in the log since the observation before
   * @param error the bounds of its measurement error's standard deviation, which are equal if that
   *     is known
   * @param values after any logarithm, growth and removal of a trend, and NaN where there is none
   */
  public record Series(
      String name,
      int span,
      boolean atEnd,
      boolean log,
      boolean growth,
      Trend trend,
      double[] error,
      double[] values) {
    /** With other values, from which the trend is removed. */
    public Series with(double[] raw) {
      SimpleRegression line = new SimpleRegression();
      int[] seen = IntStream.range(0, raw.length).filter(t -> !Double.isNaN(raw[t])).toArray();
      Arrays.stream(seen).forEach(t -> line.addData(t, raw[t]));
      double mean = StatUtils.mean(Vectors.select(raw, seen));
      return new Series(
          name,
          span,
          atEnd,
          log,
          growth,
          trend,
          error,
          Vectors.tabulate(
              raw.length,
              t ->
                  raw[t]
                      - switch (trend) {
                        case NONE -> 0;
                        case MEAN -> mean;
                        case LINEAR -> line.predict(t);
                      }));
    }

    public boolean hasFreeError() {
      return error[0] < error[1];
    }

    /** The name under which its error is estimated. */
    public String errorName() {
      return "error_" + name;
    }

    boolean isSummed() {
      return span > 1 && !atEnd;
    }
  }

  public int periods() {
    return series.get(0).values.length;
  }

  public double years() {
    return monthsPerPeriod / 12.0;
  }

  /** Of an entry, which may lie past the last. */
  public String label(int entry) {
    return dated
        ? TimeSeries.label(first + entry, monthsPerPeriod)
        : "period " + (first + entry + 1);
  }

  /** The middle of an entry, as a decimal year. */
  public double year(int entry) {
    return (first + entry + 0.5) * years();
  }

  /** The model's free parameters, followed by the errors that are estimated. */
  public ParameterBounds bounds(ParameterBounds model) {
    List<Series> free = series.stream().filter(Series::hasFreeError).toList();
    IntFunction<double[]> ends =
        side -> free.stream().mapToDouble(one -> one.error[side]).toArray();
    return new ParameterBounds(
        Stream.concat(model.names().stream(), free.stream().map(Series::errorName)).toList(),
        Vectors.concat(model.low(), ends.apply(0)),
        Vectors.concat(model.high(), ends.apply(1)));
  }

  /** Each series' error at a point of those bounds. */
  double[] errors(double[] point) {
    int next = point.length - (int) series.stream().filter(Series::hasFreeError).count();
    double[] errors = new double[series.size()];
    for (int j = 0; j < errors.length; j++) {
      errors[j] = series.get(j).hasFreeError() ? point[next++] : series.get(j).error[0];
    }
    return errors;
  }

  /** The series that have a value in an entry. */
  int[] seen(int entry) {
    return IntStream.range(0, series.size())
        .filter(j -> !Double.isNaN(series.get(j).values[entry]))
        .toArray();
  }

  /** Whether a series has an observation that ends with an entry, or would have but for a gap. */
  boolean isDue(int which, int entry) {
    return (first + entry + 1) % series.get(which).span == 0;
  }
}
