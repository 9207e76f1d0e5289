package org.deepsam.simulation.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.deepsam.common.Progress;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.network.Solution;
import org.junit.jupiter.api.Test;

class VerificationTest {
  /** The network's last layer is scaled by the factor. */
  private static List<Verification.Check> checks(double factor) {
    Solution right = Fixtures.train("otc", "solver.riskless = true").solution();
    Network network = right.network();
    List<double[]> weights = network.weights().stream().map(double[]::clone).toList();
    Vectors.scale(weights.get(weights.size() - 1), factor);
    Solution changed =
        new Solution(
            right.economy(),
            new Network(network.architecture(), weights, network.region(), network.setup()),
            right.spectrum(),
            right.slowestRate(),
            right.tolerance(),
            right.scaled(),
            null,
            null);
    return Verification.of(LoadedSolution.load(changed, Fixtures.simd()), 1, Progress.SILENT);
  }

  @Test
  void aWrongNetworkFailsThoughItsErrorIsSmallBesideTheValues() {
    assertThat(checks(1)).hasSize(6).allMatch(check -> check.ofMovement() < 0.01);
    assertThat(checks(0.5))
        .allMatch(check -> check.relative() < 2e-3)
        .anyMatch(check -> check.ofMovement() > 0.5);
  }
}
