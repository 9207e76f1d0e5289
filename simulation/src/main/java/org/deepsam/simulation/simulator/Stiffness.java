package org.deepsam.simulation.simulator;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.Pool;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.Start;

/** Ranks draws by the spectral radius of their drift at the steady state. Safe for many threads. */
final class Stiffness {
  private final int usualState;
  private final Pool<Linearisation> linearisations;

  Stiffness(LoadedNetwork network) {
    linearisations = new Pool<>(() -> new Linearisation(network));
    double[] shares = network.economy().stationary().shares();
    usualState =
        IntStream.range(0, shares.length)
            .boxed()
            .max(Comparator.comparingDouble(z -> shares[z]))
            .orElseThrow();
  }

  double[] of(List<SteadyState> draws) {
    return linearisations.use(
        linearisation ->
            Vectors.concat(
                ListUtils.partition(draws.stream().map(Start::at).toList(), Batch.LANES).stream()
                    .map(block -> linearisation.stiffness(block, usualState))
                    .toArray(double[][]::new)));
  }
}
