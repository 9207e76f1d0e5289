package org.deepsam.solver.steady;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Methods;
import org.junit.jupiter.api.Test;

class BroydenTest {
  private static final Methods ROUGH = Fixtures.economy("ojs-estimate").methods();

  /**
   * Solves x + x³ = 10 and y = x, with noise of the given size in the single-precision residuals.
   */
  private static double[] root(double noise, List<String> engines) {
    SplittableRandom random = new SplittableRandom(1);
    return Broyden.solveTogether(
            (engine, positions, points) -> {
              engines.add(engine.name());
              double[] x = points.get(0);
              double size = engine.name().equals("simd") ? noise : 0;
              return Collections.singletonList(
                  new double[] {
                    x[0] + x[0] * x[0] * x[0] - 10 + size * random.nextGaussian(),
                    x[1] - x[0] + size * random.nextGaussian()
                  });
            },
            (f, x) -> f,
            Map.of(0, new Broyden(new double[] {1.5, 1}, f -> new double[] {f[0] / 8, f[1]})),
            1e-10,
            ROUGH)
        .get(0);
  }

  @Test
  void singlePrecisionSavesMostOfTheExactSteps() {
    List<String> mixed = new ArrayList<>();
    List<String> exact = new ArrayList<>();
    assertThat(root(1e-7, mixed))
        .containsExactly(root(Double.NaN, exact), within(1e-9))
        .containsExactly(new double[] {2, 2}, within(1e-9));
    assertThat(Collections.frequency(mixed, "reference"))
        .isLessThan(Collections.frequency(exact, "reference") - 2);
  }

  @Test
  void aSearchThatRoundingMisleadsEndsAsIfItHadNeverTried() {
    List<String> engines = new ArrayList<>();
    assertThat(root(0.01, engines)).containsExactly(root(Double.NaN, new ArrayList<>()));
    assertThat(Collections.frequency(engines, "simd")).isLessThan(20);
  }
}
