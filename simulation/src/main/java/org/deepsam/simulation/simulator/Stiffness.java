package org.deepsam.simulation.simulator;

import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Linearisation;
import org.deepsam.solver.paths.Start;

/** Ranks draws by the spectral radius of their drift at the steady state. Safe for many threads. */
final class Stiffness {
  private final LoadedNetwork network;
  private final int usualState;
  private final Queue<Linearisation> idle = new ConcurrentLinkedQueue<>();

  Stiffness(LoadedNetwork network) {
    this.network = network;
    double[] shares = network.economy().stationary().shares();
    usualState =
        IntStream.range(0, shares.length)
            .boxed()
            .max(Comparator.comparingDouble(z -> shares[z]))
            .orElseThrow();
  }

  double[] of(List<SteadyState> draws) {
    Linearisation spare = idle.poll();
    Linearisation linearisation = spare == null ? new Linearisation(network) : spare;
    double[] radii = {};
    for (int from = 0; from < draws.size(); from += Batch.LANES) {
      List<Start> block = draws.stream().skip(from).limit(Batch.LANES).map(Start::at).toList();
      radii = Vectors.concat(radii, linearisation.stiffness(block, usualState));
    }
    idle.add(linearisation);
    return radii;
  }
}
