package org.deepsam.solver.steady;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.junit.jupiter.api.Test;

class RoughSearchTest {
  /** The constraint binds exactly, so rough roots break it. */
  @Test
  void aRoughRootThatSeemsInfeasibleIsRefined() {
    Economy economy =
        Fixtures.ofText(
            """
            parameter a = 1
            value v guess 1
            distribution g guess 1
            flow v = a + g - v^3
            drift g = a * v - g^3
            require g^3 - a * v >= -1e-8, a * v - g^3 >= -1e-8
            observe g
            """,
            "free.a = [0.5, 2]");
    assertThat(
            SteadyStates.atMeanState(economy)
                .solve(
                    economy.bounds().probes(40, new SplittableRandom(2)),
                    SteadyStateSolver.ROUGH,
                    0))
        .allMatch(Outcome::isFound);
  }
}
