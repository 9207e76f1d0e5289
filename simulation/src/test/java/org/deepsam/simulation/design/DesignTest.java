package org.deepsam.simulation.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DesignTest {
  @Property(tries = 30, seed = "1")
  void aLatinHypercubeFillsEachStratumOnceHoweverItIsCut(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3000) int draws) {
    Design design = new Design("latin-hypercube", draws, seed, "");
    List<double[]> points = design.unitPoints(0, draws, 2);
    for (int p : new int[] {0, 1}) {
      assertThat(points.stream().mapToInt(point -> (int) (point[p] * draws)).sorted().toArray())
          .isEqualTo(IntStream.range(0, draws).toArray());
    }
    assertThat(design.unitPoints(draws / 2, draws, 2))
        .containsExactlyElementsOf(points.subList(draws / 2, draws));
  }

  @ParameterizedTest
  @ValueSource(strings = {"latin-hypercube", "sobol"})
  void coordinatesAreUncorrelated(String kind) {
    List<double[]> points = new Design(kind, 10_000, 1, "").unitPoints(0, 10_000, 3);
    assertThat(
            points.stream()
                .mapToDouble(point -> point[0] * point[1] * point[2])
                .average()
                .orElseThrow())
        .isCloseTo(0.125, within(2e-3));
  }

  @Test
  void aGridHasEveryCombinationAndItsBounds() {
    assertThat(Design.gridLevels(1000, 3)).isEqualTo(10);
    assertThat(Design.gridLevels(999, 3)).isEqualTo(9);
    assertThat(
            new Design("grid", 9, 1, "")
                .unitPoints(0, 9, 2).stream().map(Arrays::toString).distinct())
        .hasSize(9)
        .contains("[0.0, 1.0]", "[0.5, 0.5]");
  }
}
