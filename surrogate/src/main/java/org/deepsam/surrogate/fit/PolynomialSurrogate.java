package org.deepsam.surrogate.fit;

import java.io.Serializable;
import java.util.Iterator;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.NormalEquations;

/**
 * Least squares on a {@link Basis}. The coefficients have a row for each term, a column for each
 * moment.
 */
public record PolynomialSurrogate(int degree, double[][] coefficients) implements Serializable {
  private static final int MAX_DEGREE = 8;
  private static final int MAX_TERMS = 800;
  private static final int ROWS_PER_TERM = 8;

  private static final int ROWS_AT_ONCE = 2048;

  /** A fit, and the root mean square of what it leaves of each column. */
  record Fit(PolynomialSurrogate polynomial, double[] remainders) {}

  /** One pass gives the normal equations of every moment and every lower degree. */
  static Fit fit(JavaRDD<Sample> training, long rows, int dimensions) {
    int top = MAX_DEGREE;
    while (top > 1 && Basis.size(dimensions, top) > Math.min(MAX_TERMS, rows / ROWS_PER_TERM)) {
      top--;
    }
    Basis basis = new Basis(dimensions, top);
    int first = Basis.size(dimensions, top);
    NormalEquations equations =
        training
            .mapPartitions(samples -> sum(samples, basis).stream().iterator())
            .collect()
            .stream()
            .reduce(NormalEquations::plus)
            .orElseThrow();
    // The draws may not support the top degree, as on a grid with few levels.
    for (int degree = top; ; degree--) {
      Optional<Dense> found = equations.regress(Basis.size(dimensions, degree), first);
      if (found.isPresent() || degree == 0) {
        Dense coefficients = found.orElseThrow();
        return new Fit(
            new PolynomialSurrogate(degree, coefficients.rowList().toArray(double[][]::new)),
            Vectors.tabulate(
                coefficients.columns(),
                c -> Math.sqrt(equations.remainder(coefficients, first, c) / rows)));
      }
    }
  }

  private static Optional<NormalEquations> sum(Iterator<Sample> samples, Basis basis) {
    return Batches.of(samples, ROWS_AT_ONCE)
        .map(
            batch ->
                NormalEquations.of(
                    Dense.ofRows(
                        batch.stream()
                            .map(sample -> Vectors.concat(basis.at(sample.unit()), sample.fitted()))
                            .toList())))
        .reduce(NormalEquations::plus);
  }

  double[] at(Basis basis, double[] unit) {
    double[] terms = basis.at(unit);
    double[] sum = new double[coefficients[0].length];
    for (int t = 0; t < terms.length; t++) {
      Vectors.addScaled(sum, terms[t], coefficients[t]);
    }
    return sum;
  }
}
