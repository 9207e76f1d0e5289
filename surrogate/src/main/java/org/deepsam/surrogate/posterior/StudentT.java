package org.deepsam.surrogate.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.special.Gamma;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;

/** A multivariate Student t distribution, whose heavy tails keep importance weights bounded. */
final class StudentT {
  private static final int FREEDOM = 7;

  private final double[] centre;
  private final Dense root;
  private final Dense precision;
  private final double logConstant;

  StudentT(double[] centre, Dense scale) {
    this.centre = centre;
    int size = centre.length;
    Factors.Eigensystem system = Factors.ofSymmetric(scale);
    double[] sizes =
        Arrays.stream(system.values()).map(value -> Math.sqrt(Math.max(value, 1e-14))).toArray();
    Dense directions = Dense.ofRows(List.of(system.vectors()));
    root = directions.scaledRows(sizes);
    precision = directions.scaledRows(Arrays.stream(sizes).map(x -> 1 / x).toArray());
    logConstant =
        Gamma.logGamma((FREEDOM + size) / 2.0)
            - Gamma.logGamma(FREEDOM / 2.0)
            - size / 2.0 * Math.log(FREEDOM * Math.PI)
            - Arrays.stream(sizes).map(Math::log).sum();
  }

  double[] draw(SplittableRandom random) {
    double[] move =
        root.transposeTimes(Vectors.tabulate(centre.length, p -> random.nextGaussian()));
    Vectors.scale(
        move,
        1 / Math.sqrt(Vectors.meanSquare(Vectors.tabulate(FREEDOM, k -> random.nextGaussian()))));
    return Vectors.plus(centre, move);
  }

  double logDensity(double[] point) {
    double[] standard = precision.times(Vectors.minus(point, centre));
    return logConstant
        - (FREEDOM + centre.length) / 2.0 * Math.log1p(Vectors.dot(standard, standard) / FREEDOM);
  }
}
