package org.deepsam.simulation.simulator;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.apache.commons.math3.util.FastMath;
import org.deepsam.common.Seeds;
import org.deepsam.solver.economy.Diffusion;

/**
 * Periodic increments of Brownian motions in which every frequency has exactly its expected power,
 * and a random phase. With M stretches in the period, motion k takes the frequencies ±(2k + 1)
 * modulo M. No two motions then share a frequency, so their products cancel; the second half of the
 * period mirrors the first, so odd terms cancel; and increments are uncorrelated at every lag
 * shorter than a stretch. A linear model that forgets within a stretch therefore has exactly its
 * second moments.
 *
 * @param stretch how many increments a stretch has, which is a power of two
 */
record FlatSpectrum(int motions, int stretch, double years) {
  private static final double MONTH = 1.0 / 12;

  /** Past this many increments, they are spaced more widely if the shocks allow it. */
  private static final int USUAL_COUNT = 8_000;

  private static final double WIDEST_INTERVAL = 0.25;

  static FlatSpectrum over(Diffusion diffusion, double years) {
    double interval = interval(diffusion, years);
    int power =
        (int) Math.round(Math.log(years / interval / (4 * diffusion.motions())) / Math.log(2));
    return new FlatSpectrum(diffusion.motions(), 1 << Math.max(1, power), years);
  }

  static double interval(Diffusion diffusion, double years) {
    return diffusion.interval(Math.max(MONTH, Math.min(WIDEST_INTERVAL, years / USUAL_COUNT)));
  }

  /** The period, in lengths of the first lag at which increments are correlated. */
  static int memories(Diffusion diffusion) {
    return diffusion.motions() == 1 ? 2 : 4 * diffusion.motions();
  }

  int count() {
    return 4 * motions * stretch;
  }

  /** By date and motion. */
  double[][] increments(long seed) {
    SplittableRandom random = Seeds.stream(seed, "phases");
    double[][] increments = new double[count()][motions];
    double size = Math.sqrt(2.0 / stretch * years / count());
    for (int k = 0; k < motions; k++) {
      double[] phases = random.doubles(stretch, 0, 2 * Math.PI).toArray();
      double[][] wave = {
        Arrays.stream(phases).map(StrictMath::cos).toArray(),
        Arrays.stream(phases).map(StrictMath::sin).toArray()
      };
      FastFourierTransformer.transformInPlace(
          wave, DftNormalization.STANDARD, TransformType.FORWARD);
      for (int t = 0; t < count(); t++) {
        double angle = 2 * Math.PI * (2 * k + 1) * t / count();
        increments[t][k] =
            size
                * (FastMath.cos(angle) * wave[0][t % stretch]
                    + FastMath.sin(angle) * wave[1][t % stretch]);
      }
    }
    return increments;
  }
}
