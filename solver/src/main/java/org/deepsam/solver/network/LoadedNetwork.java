package org.deepsam.solver.network;

import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;

/** A network with its weights on an engine. Programs on many threads may share it. */
public final class LoadedNetwork {
  private final Engine engine;
  private final MasterEquation equation;
  private final List<Matrix> weights;
  private final TrainingRegion region;

  public LoadedNetwork(Economy economy, Network network, Engine engine) {
    this.engine = engine;
    // An untrained network adds nothing, so its layers need not be evaluated.
    boolean silent =
        network.weights().isEmpty()
            || Vectors.maxAbs(network.weights().get(network.weights().size() - 1)) == 0;
    equation =
        new MasterEquation(
            economy,
            silent ? Architecture.NONE : network.architecture(),
            FormatOneNetworks.setupOf(network, economy));
    weights =
        equation.withConstants(
            engine,
            equation.layers().stream()
                .map(
                    layer ->
                        engine.matrix(
                            layer.inputs(), layer.outputs(), network.weights().get(layer.number())))
                .toList());
    region = network.region();
  }

  /** A builder with the weights connected. */
  public ProgramBuilder builder(int lanes) {
    ProgramBuilder builder = new ProgramBuilder(engine, lanes);
    builder.weights(weights);
    return builder;
  }

  public Engine engine() {
    return engine;
  }

  public MasterEquation equation() {
    return equation;
  }

  public Economy economy() {
    return equation.economy();
  }

  /** Zero inside the training region, and positive outside. */
  public Node regionExcess() {
    return region.excess(equation.features());
  }
}
