package org.deepsam.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import java.io.File;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.config.ConfigSettings;
import org.junit.jupiter.api.Test;

class LiseRobinTest {
  private static final double[] PRODUCTIVITY = {0.985, 1.015};

  /** Each cell's surplus in the two states solves two equations in which g does not appear. */
  private static double exactSurplus(int cell, int state) {
    double x = (Math.floorDiv(cell, 6) + 0.5) / 5;
    double y = (cell % 6 + 0.5) / 6;
    double output = 0.6 + 0.4 * Math.pow(Math.sqrt(x) + Math.sqrt(y), 2);
    double[] surplus = new double[2];
    for (int round = 0; round < 1000; round++) {
      int z = round % 2;
      double separation = 0.2 + 0.2 / (1 + Math.exp(2.5 * surplus[z]));
      surplus[z] =
          (PRODUCTIVITY[z] * output - 0.9 + 0.08 * surplus[1 - z]) / (0.05 + separation + 0.08);
    }
    return surplus[state];
  }

  @Test
  void theLearnedSurplusIsTheExactOneAtEveryDistribution() {
    Fixtures.Trained trained =
        Fixtures.train(
            new ConfigSettings(
                ConfigFactory.parseFile(
                        new File(Fixtures.HOME, "examples/lise-robin/lise-robin.conf"))
                    .withoutPath("free")));
    assertThat(trained.certificate().failures()).isEmpty();
    SplittableRandom random = new SplittableRandom(1);
    double worst = 0;
    for (int sample = 0; sample < 20; sample++) {
      int z = sample % 2;
      double[] g =
          Arrays.stream(Fixtures.steady(trained.economy(), "low").distribution())
              .map(mass -> mass * Math.exp(0.02 * random.nextGaussian()))
              .toArray();
      worst =
          Math.max(
              worst,
              Fixtures.rms(
                  trained.at(trained.economy().stateNames().get(z), g).values(),
                  Vectors.tabulate(30, cell -> exactSurplus(cell, z))));
    }
    assertThat(worst).isLessThan(1e-5);
  }
}
