package org.deepsam.simulation.moments;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;

/**
 * A series to first order in the observables' departures from their steady values.
 *
 * @param slopes by how many periods back, and observable
 */
record LinearSeries(double level, Dense slopes) {
  static LinearSeries of(Expression tree, List<String> names, double[] steady) {
    IntFunction<LinearSeries> operand = k -> of(tree.operands().get(k), names, steady);
    return switch (tree.operation()) {
      case NAME -> {
        int entry = names.indexOf(tree.text());
        yield new LinearSeries(
            steady[entry], Dense.of(1, steady.length, Vectors.oneHot(steady.length, entry)));
      }
      case NUMBER ->
          new LinearSeries(Double.parseDouble(tree.text()), Dense.zeros(1, steady.length));
      case LOG -> operand.apply(0).through(Math::log, x -> x > 0 ? 1 / x : Double.NaN);
      case EXP -> operand.apply(0).through(Math::exp, Math::exp);
      case SQRT -> operand.apply(0).through(Math::sqrt, x -> 0.5 / Math.sqrt(x));
      case DIFF -> operand.apply(0).filtered(1, -1);
      case GROWTH -> {
        LinearSeries x = operand.apply(0);
        yield x.filtered(1 / x.level, -1 / x.level);
      }
      case TIMES -> operand.apply(0).times(operand.apply(1));
      case OVER -> operand.apply(0).times(operand.apply(1).through(x -> 1 / x, x -> -1 / (x * x)));
      case PLUS -> operand.apply(0).plus(1, operand.apply(1));
      case MINUS -> operand.apply(0).plus(-1, operand.apply(1));
    };
  }

  /** The sum of weights[k] times the series k periods back. */
  LinearSeries filtered(double... weights) {
    int rows = slopes.rows() + weights.length - 1;
    Dense sum = Dense.zeros(rows, slopes.columns());
    for (int k = 0; k < weights.length; k++) {
      sum = sum.plus(weights[k], delayed(k, rows));
    }
    return new LinearSeries(level * Arrays.stream(weights).sum(), sum);
  }

  private LinearSeries through(DoubleUnaryOperator function, DoubleUnaryOperator slope) {
    return new LinearSeries(
        function.applyAsDouble(level), slopes.times(slope.applyAsDouble(level)));
  }

  private LinearSeries plus(double factor, LinearSeries other) {
    int rows = Math.max(slopes.rows(), other.slopes.rows());
    return new LinearSeries(
        level + factor * other.level, delayed(0, rows).plus(factor, other.delayed(0, rows)));
  }

  private LinearSeries times(LinearSeries other) {
    return new LinearSeries(level * other.level, filtered(other.level).plus(level, other).slopes);
  }

  private Dense delayed(int periods, int rows) {
    return Dense.tabulate(
        rows,
        slopes.columns(),
        (back, e) ->
            back < periods || back - periods >= slopes.rows() ? 0 : slopes.get(back - periods, e));
  }
}
