package org.deepsam.solver.network;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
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
    equation =
        new MasterEquation(
            economy, network.architecture(), FormatOneNetworks.setupOf(network, economy));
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

  /** A builder with the weights connected, and then any further layers. */
  public ProgramBuilder builder(int lanes, Matrix... further) {
    ProgramBuilder builder = new ProgramBuilder(engine, lanes);
    builder.weights(Stream.concat(weights.stream(), Arrays.stream(further)).toList());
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

  /** The number that the first further layer must have. */
  public int layerCount() {
    return weights.size();
  }
}
