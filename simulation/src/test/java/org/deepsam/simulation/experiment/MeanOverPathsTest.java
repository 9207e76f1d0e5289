package org.deepsam.simulation.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.junit.jupiter.api.Test;

class MeanOverPathsTest {
  private static final int PATHS = 200;
  private static final int REPLICATIONS = 1000;

  /** Each path is a stratified draw, which explains most of its variance, plus noise. */
  @Test
  void theStandardErrorIsTheSpreadOfTheMean() {
    SplittableRandom random = new SplittableRandom(1);
    double[] misses = new double[REPLICATIONS];
    double[] errors = new double[REPLICATIONS];
    for (int r = 0; r < REPLICATIONS; r++) {
      MeanOverPaths all =
          IntStream.range(0, PATHS)
              .mapToDouble(p -> (p + random.nextDouble()) / PATHS + 0.1 * random.nextGaussian())
              .mapToObj(value -> MeanOverPaths.of(new double[] {value}))
              .reduce(MeanOverPaths::followedBy)
              .orElseThrow();
      misses[r] = all.mean()[0] - 0.5;
      errors[r] = all.standardError()[0];
    }
    assertThat(Math.sqrt(Vectors.meanSquare(errors)))
        .isCloseTo(Math.sqrt(Vectors.meanSquare(misses)), withinPercentage(7));
  }
}
