package org.deepsam.solver.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LowRank;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.economy.Unknowns;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Layer;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.model.Model;

/**
 * The graph of the master equation with a network for v. One pass gives every value in every
 * aggregate state, as a departure from the first-order solution v_z + D·(g − g_steady).
 */
public final class MasterEquation {
  /**
   * The equation in one aggregate state.
   *
   * @param weightedResidual after the model's own {@code residualWeight}
   * @param scaledResidual without units
   */
  public record InState(
      Node values, Terms terms, Node residual, Node weightedResidual, Node scaledResidual) {
    /** The two {@link MeanSquares}. */
    public Node meanSquares() {
      return Node.concat(List.of(weightedResidual.meanSquare(), scaledResidual.meanSquare()));
    }
  }

  private static final double ROUNDING = 1e-7;

  /** Of a standard deviation, so that the network's inputs are of order one. */
  private static final double SHOCK_FEATURE = 0.5;

  private final Economy economy;
  private final Architecture architecture;
  private final NetworkSetup setup;
  private final SteadyStateInput steady;
  private final Node departure;

  /** Fixed matrices, which are numbered after the layers that are trained. */
  private final Map<Layer, double[]> constants = new LinkedHashMap<>();

  private final UnaryOperator<Node> toFeatures;
  private final UnaryOperator<Node> slope;
  private final UnaryOperator<Node> outputBasis;
  private final UnaryOperator<Node> effects;
  private final Node features;
  private final Node centred;
  private final List<Layer> layers;
  private final Node embedding;
  private final Node outputs;
  private final Node scale;
  private final Node modelWeight;
  private final Node scaledWeight;

  public MasterEquation(Economy economy, Architecture architecture, NetworkSetup setup) {
    this.economy = economy;
    this.architecture = architecture;
    this.setup = setup;
    int values = economy.valueCount();
    int cells = economy.cellCount();
    double[] firstOrder = Objects.requireNonNull(setup.firstOrder()).slope();
    steady = SteadyStateInput.complete(economy);
    departure = Node.input(cells);
    Model model = economy.model();
    SteadyStateInput anchor = steady;
    Unknowns unknowns = economy.unknowns();
    int own = unknowns.ownCells();
    UnaryOperator<Node> ofOwn =
        setup.features() == null
            ? change ->
                Economy.flatten(model.features(change.over(economy.distributionAxes()), anchor))
            : constant(own, setup.features().length / own, setup.features());
    toFeatures =
        change ->
            Node.concat(
                List.of(
                    ofOwn.apply(change.slice(0, own)),
                    unknowns.shocks(change).times(SHOCK_FEATURE)));
    // The first cells have the slope at the centre of the bounds, and the rest each point's own.
    int shared = cells - SteadyStateInput.cellsWithOwnSlopes(economy);
    NetworkSetup.Summary summary = setup.firstOrder().summary();
    int states = firstOrder.length / values;
    UnaryOperator<Node> central =
        summary == null
            ? factored(
                shared,
                values,
                Arrays.copyOf(firstOrder, Math.min(firstOrder.length, shared * values)))
            : constant(shared, states, Arrays.copyOf(summary.keep(), shared * states))
                    .andThen(constant(states, values, firstOrder))
                ::apply;
    effects =
        setup.effects() == null
            ? residual -> Node.filled(0, 0)
            : constant(values, setup.effects().length / values, setup.effects());
    slope =
        change ->
            central
                .apply(change.slice(0, shared))
                .plus(
                    shared == cells
                        ? Node.filled(values, 0)
                        : change.slice(shared, cells - shared).through(anchor.slope()));
    int outputsByState = setup.outputsByState();
    outputBasis =
        setup.outputBasis() == null
            ? UnaryOperator.identity()
            : constant(outputsByState, values, setup.outputBasis());
    scale =
        firstOrder.length == 0 || economy.hints().valueScale()
            ? economy.unknowns().valueFactors(model.valueScale(steady))
            : Node.filled(values, 1);
    modelWeight = economy.unknowns().valueFactors(model.residualWeight(steady));
    scaledWeight = Node.constant(setup.residualSizes()).map(Elementwise.RECIPROCAL);
    features = toFeatures.apply(departure);
    ParameterBounds bounds = economy.bounds();
    centred =
        steady
            .free()
            .minus(Node.constant(bounds.centre()))
            .times(Node.constant(Vectors.tabulate(bounds.size(), p -> 2 / bounds.width(p))));
    layers =
        architecture.layers(
            features.size() + centred.size(), economy.stateCount() * outputsByState);
    embedding = embed(features);
    outputs = lastLayer(embedding);
  }

  /** Where the distribution acts through a few prices, two thin products do for a large one. */
  private UnaryOperator<Node> factored(int inputs, int outputs, double[] entries) {
    return (entries.length == 0
            ? Optional.<LowRank>empty()
            : LowRank.of(
                Dense.of(inputs, outputs, entries).transpose(),
                ROUNDING,
                economy.methods().slopeRank()))
        .<UnaryOperator<Node>>map(
            thin ->
                constant(inputs, thin.right().rows(), thin.right().asLayer())
                        .andThen(constant(thin.right().rows(), outputs, thin.left().asLayer()))
                    ::apply)
        .orElseGet(() -> constant(inputs, outputs, entries));
  }

  private UnaryOperator<Node> constant(int inputs, int outputs, double[] entries) {
    if (Vectors.maxAbs(entries) == 0) {
      return input -> Node.filled(outputs, 0);
    }
    Layer layer = new Layer(architecture.layerCount() + constants.size(), inputs, outputs);
    constants.put(layer, entries);
    return input -> input.dense(layer);
  }

  private Node embed(Node inputs) {
    return architecture.embed(layers, Node.concat(List.of(inputs, centred)));
  }

  private Node lastLayer(Node embedded) {
    return layers.isEmpty()
        ? Node.filled(economy.stateCount() * setup.outputsByState(), 0)
        : embedded.dense(layers.get(layers.size() - 1));
  }

  /** The state is one-hot: a constant, or an input if lanes differ. */
  public InState in(Node state) {
    Node byState = steady.valuesByState();
    Node here = mix(byState, state);
    Node values =
        cleared(here.plus(slope.apply(departure)).plus(inValueUnits(mix(outputs, state))), state);
    Terms terms = terms(values, departure, departure, state);
    Node rates = economy.process().rates(state, terms);
    Node learned =
        mix(lastLayer(embeddingChange(terms)), state)
            .plus(mix(outputs, rates))
            .plus(gainFromShifts(terms, rates));
    // Relative to the current state's, since the rates sum to zero only before rounding.
    Node gaps = byState.minus(Node.concat(Collections.nCopies(economy.stateCount(), here)));
    Node change =
        inValueUnits(learned).plus(slope.apply(terms.expectedChange(rates))).plus(mix(gaps, rates));
    Node residual = terms.residual(change);
    return new InState(
        values, terms, residual, residual.times(modelWeight), residual.times(scaledWeight));
  }

  public InState in(int state) {
    return in(Node.constant(Vectors.oneHot(economy.stateCount(), state)));
  }

  /** A Newton step in the prices, so that markets nearly clear whatever the weights. */
  private Node cleared(Node values, Node state) {
    double[] step = setup.priceStep();
    if (step == null) {
      return values;
    }
    int first = values.size() - economy.priceCount();
    Node excess = terms(values, departure, departure, state).markets();
    return Node.concat(
        List.of(
            values.slice(0, first),
            values.slice(first, excess.size()).plus(excess.through(Node.constant(step)))));
  }

  private Node inValueUnits(Node output) {
    return layers.isEmpty() ? Node.filled(scale.size(), 0) : scale.times(outputBasis.apply(output));
  }

  /**
   * The embedding's expected change a year. The last layer is linear, so it is applied afterwards.
   */
  private Node embeddingChange(Terms terms) {
    Node smooth = terms.drift();
    Node jumps = Node.filled(embedding.size(), 0);
    for (Terms.Jump jump : terms.jumps()) {
      smooth = smooth.minus(jump.shift().times(jump.rate().repeat(smooth.size())));
      jumps = jumps.plus(embeddingGain(jump.shift()).times(jump.rate().repeat(embedding.size())));
    }
    List<Node> noises =
        terms.motions().stream()
            .filter(motion -> economy.diffusion().isRandom())
            .map(motion -> motion.size().scatter(new int[] {motion.cell()}, departure.size()))
            .toList();
    return ForwardMode.expectedChange(embedding, departure, smooth, noises).plus(jumps);
  }

  /** Σ λ(z, z′)·(output_z′(g′) − output_z′(g)), where the distribution jumps to g′ at a switch. */
  private Node gainFromShifts(Terms terms, Node rates) {
    int n = outputs.size() / economy.stateCount();
    Node gain = Node.filled(n, 0);
    for (int z = 0; z < terms.switchShifts().size(); z++) {
      gain =
          gain.plus(
              lastLayer(embeddingGain(terms.switchShifts().get(z)))
                  .slice(z * n, n)
                  .times(rates.slice(z, 1).repeat(n)));
    }
    return gain;
  }

  private Node embeddingGain(Node shift) {
    return embed(features.plus(toFeatures.apply(shift))).minus(embedding);
  }

  /** The model's equations at one departure, while agents see the population at another. */
  public Terms terms(Node values, Node live, Node seen, Node state) {
    Node g = steady.cells();
    Node distribution = g.plus(live);
    return economy.terms(
        values, distribution, seen == live ? distribution : g.plus(seen), state, steady.free());
  }

  /**
   * A residual as the loss sees it: each equation in its own unit, and then any effects on the
   * observables.
   */
  public Node weighed(Node residual) {
    return Node.concat(
        List.of(
            residual.times(isTrainedWithoutUnits() ? scaledWeight : modelWeight),
            effects.apply(residual)));
  }

  public Optional<NetworkSetup.Summary> summary() {
    return Optional.ofNullable(setup.firstOrder()).map(NetworkSetup.FirstOrderTerm::summary);
  }

  public boolean isTrainedWithoutUnits() {
    return !economy.hints().residualWeight();
  }

  /** Σ_z weights_z · byState_z. */
  private Node mix(Node byState, Node weights) {
    int n = byState.size() / economy.stateCount();
    return IntStream.range(0, economy.stateCount())
        .mapToObj(z -> byState.slice(z * n, n).times(weights.slice(z, 1).repeat(n)))
        .reduce(Node::plus)
        .orElseThrow();
  }

  /** The trained layers' matrices, followed by the fixed ones that the graph also needs. */
  public List<Matrix> withConstants(Engine engine, List<Matrix> trained) {
    List<Matrix> all = new ArrayList<>(trained);
    constants.forEach(
        (layer, entries) -> all.add(engine.matrix(layer.inputs(), layer.outputs(), entries)));
    return all;
  }

  public Network network(List<double[]> weights, TrainingRegion region) {
    return new Network(architecture, weights, region, setup);
  }

  public Economy economy() {
    return economy;
  }

  public SteadyStateInput steady() {
    return steady;
  }

  /** The input g − g_steady. Keeping the difference spares single precision from cancellation. */
  public Node departure() {
    return departure;
  }

  public Node features() {
    return features;
  }

  /** Those that are trained. */
  public List<Layer> layers() {
    return layers;
  }
}
