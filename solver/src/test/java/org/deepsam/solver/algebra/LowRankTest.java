package org.deepsam.solver.algebra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.deepsam.common.Vectors;

class LowRankTest {
  @Property(tries = 20, seed = "1")
  void aThinProductIsFoundAgainWhateverTheUnitsOfItsRows(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int rank = random.nextInt(1, 6);
    double[] units = Vectors.tabulate(30, e -> Math.pow(10, random.nextDouble(-8, 8)));
    Dense plain =
        Dense.tabulate(30, rank, (r, c) -> random.nextGaussian())
            .times(Dense.tabulate(rank, 20, (r, c) -> random.nextGaussian()));
    LowRank found = LowRank.of(plain.scaledRows(units), 1e-9, rank).orElseThrow();
    assertThat(found.toDense().scaledRows(Vectors.tabulate(30, e -> 1 / units[e])).entries())
        .containsExactly(plain.entries(), within(1e-8));
    assertThat(LowRank.of(plain, 1e-9, rank - 1)).isEmpty();
  }
}
