package org.deepsam.surrogate.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.deepsam.common.Vectors;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.surrogate.estimation.Targets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataMomentsTest {
  private static Targets of(Map<String, double[]> series, int lags, String... names) {
    return DataMoments.of(
            series,
            new MomentParser(List.of("x", "y")).parseAll(List.of(names), m -> ""),
            Sampling.CONTINUOUS,
            new DataMoments.Method(lags, false))
        .targets();
  }

  @Test
  void theErrorOfAMeanMatchesAHandCalculation() {
    // Deviations of ±1 that alternate: Σx² = 8 and Σ x_t x_(t−1) = −7, with a Bartlett weight of ½.
    Targets targets = of(Map.of("x", new double[] {3, 1, 3, 1, 3, 1, 3, 1}), 1, "x");
    assertThat(targets.values()[0]).isEqualTo(2);
    assertThat(targets.se()[0]).isCloseTo(Math.sqrt(8 - 7) / 8, within(1e-12));
  }

  @Test
  void aGapNeverShiftsALag() {
    double[] x = Vectors.tabulate(40, t -> t == 11 || t == 24 ? Double.NaN : t % 2);
    assertThat(of(Map.of("x", x), 0, "autocorr(x,0.0833)").values()[0])
        .isCloseTo(-1, within(1e-12));
  }

  @Test
  void errorsOfSecondMomentsMatchNormalTheory() {
    SplittableRandom random = new SplittableRandom(1);
    int n = 40_000;
    double[] x = Vectors.tabulate(n, t -> random.nextGaussian());
    double[] y = Vectors.tabulate(n, t -> 2 * (0.6 * x[t] + 0.8 * random.nextGaussian()));
    double[] se = of(Map.of("x", x, "y", y), 0, "sd(y)", "corr(x,y)", "sd(y)/sd(x)").se();
    assertThat(Vectors.tabulate(3, m -> se[m] * Math.sqrt(n)))
        .containsExactly(new double[] {Math.sqrt(2), 1 - 0.36, 2 * 0.8}, within(0.03));
  }

  @Test
  void aQuarterNeedsAllThreeMonths() {
    TimeSeries monthly =
        new TimeSeries(1, new TreeMap<>(Map.of(2, 9.0, 3, 1.0, 4, 2.0, 5, 6.0, 6, 1.0, 8, 1.0)));
    assertThat(monthly.atFrequency(3).values()).isEqualTo(Map.of(1, 3.0));
  }

  /**
   * Nineteen years of an AR(1) as persistent as unemployment, with and without measurement noise.
   */
  @ParameterizedTest
  @CsvSource({"0.5, 0, 0.9", "0.95, 0, 0.87", "0.98, 0.5, 0.82"})
  void prewhitenedIntervalsCoverThePersistentMean(double rho, double noise, double least) {
    List<Moment> mean = new MomentParser(List.of("x")).parseAll(List.of("x"), m -> "");
    SplittableRandom random = new SplittableRandom(1);
    int covered = 0;
    for (int replication = 0; replication < 600; replication++) {
      double[] x = new double[228];
      double state = random.nextGaussian();
      for (int t = 0; t < x.length; t++) {
        state = rho * state + Math.sqrt(1 - rho * rho) * random.nextGaussian();
        x[t] = state + noise * random.nextGaussian();
      }
      Targets targets =
          DataMoments.of(
                  Map.of("x", x), mean, Sampling.CONTINUOUS, new DataMoments.Method(24, true))
              .targets();
      covered += Math.abs(targets.values()[0]) < 1.96 * targets.se()[0] ? 1 : 0;
    }
    assertThat(covered / 600.0).isBetween(least, 0.98);
  }
}
