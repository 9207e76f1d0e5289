package org.deepsam.surrogate.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.surrogate.estimation.LongRunCovariance;
import org.deepsam.surrogate.estimation.Targets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Samples so persistent that prewhitening alone would make them worth less than one observation.
 */
class PersistentSampleTest {
  private static DataMoments of(double[] x, String... moments) {
    return DataMoments.of(
        Map.of("x", x),
        new MomentParser(List.of("x")).parseAll(List.of(moments), m -> ""),
        Sampling.CONTINUOUS,
        new DataMoments.Method(Math.min(24, x.length / 4), true));
  }

  private static double sd(double[] x) {
    return Math.sqrt(StatUtils.populationVariance(x));
  }

  @Test
  void theErrorOfAMeanStopsAtTheSpreadOfTheDataAndTheMatrixStaysACovariance() {
    double[] x = Vectors.tabulate(240, t -> 2 + Math.sin(t / 30.0) + t / 200.0);
    DataMoments found = of(x, "x", "sd(x)", "sd(log x)");
    assertThat(found.targets().se()[0]).isCloseTo(sd(x), within(1e-12));
    assertThat(found.effectiveObservations()[0]).isCloseTo(1, within(1e-9));
    assertThat(found.warnings()).singleElement().asString().contains("fewer than ten");
    // By the delta method, one observation's influence on the s.d. is (x − mean)² / (2·s.d.).
    double mean = StatUtils.mean(x);
    assertThat(found.targets().se()[1])
        .isLessThan(
            1.01 * sd(Vectors.tabulate(x.length, t -> Math.pow(x[t] - mean, 2) / (2 * sd(x)))));
    RealMatrix covariance = MatrixUtils.createRealMatrix(found.targets().covariance());
    assertThat(StatUtils.min(new EigenDecomposition(covariance).getRealEigenvalues())).isPositive();
  }

  /**
   * The true mean is zero. The samples are worth about 3.7, 3.7 and 2.9 independent observations.
   * With so few, a 95% interval falls short with or without the bound, as the warning says.
   */
  @ParameterizedTest
  @CsvSource({"60, 0.9, 0.8", "120, 0.95, 0.8", "228, 0.98, 0.8"})
  void theBoundCostsNoCoverage(int periods, double rho, double least) {
    SplittableRandom random = new SplittableRandom(1);
    int replications = 1000;
    int covered = 0;
    int coveredUnbounded = 0;
    int atBound = 0;
    for (int replication = 0; replication < replications; replication++) {
      double[] x = new double[periods];
      double state = random.nextGaussian();
      for (int t = 0; t < periods; t++) {
        state = rho * state + Math.sqrt(1 - rho * rho) * random.nextGaussian();
        x[t] = state;
      }
      Targets targets = of(x, "x").targets();
      double se = targets.se()[0];
      assertThat(se).isLessThan(sd(x) + 1e-12);
      atBound += se > sd(x) - 1e-12 ? 1 : 0;
      double mean = StatUtils.mean(x);
      double unbounded =
          LongRunCovariance.prewhitened(
              List.of(Vectors.tabulate(periods, t -> (x[t] - mean) / periods)),
              new int[] {Integer.MAX_VALUE},
              Math.min(24, periods / 4))[0][0];
      coveredUnbounded += Math.abs(mean) < 1.96 * Math.sqrt(unbounded) ? 1 : 0;
      covered += Math.abs(targets.values()[0]) < 1.96 * se ? 1 : 0;
    }
    assertThat(atBound).isPositive();
    assertThat(coveredUnbounded - covered).isBetween(0, replications / 50);
    assertThat((double) covered / replications).isBetween(least, 0.98);
  }
}
