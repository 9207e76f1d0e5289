package org.deepsam.solver.economy;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigValueFactory;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.language.TextModel;
import org.deepsam.solver.language.TextModelProvider;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.ModelProvider;
import org.deepsam.solver.model.Noise;
import org.deepsam.solver.model.Parameter;
import org.jspecify.annotations.Nullable;

/**
 * A configured model. Its {@link #definition} rebuilds it anywhere, so no object is ever shipped.
 */
public final class Economy {
  private final Model model;
  private final Config definition;
  private final List<Parameter> parameters;
  private final ParameterBounds bounds;
  private final boolean riskless;
  private final StationaryDistribution stationary;
  private final Hints hints;
 private final Methods methods;
  private final List<Axis> valueAxes;
  private final @Nullable Tensor guessPrices;
  private final Markets markets;
  private final Switching switching;
  private final boolean jumpsAtSwitches;
  private final boolean hasGridEnds;
  private final boolean hasDomains;
  private final List<Axis> distributionAxes;
  private final Layout observables;
  private final Layout details;
  private final Layout nonNegative;
  private final Layout conserved;

  private Economy(
      Model model,
      Supplier<Config> definition,
      List<Parameter> parameters,
      ParameterBounds bounds,
      boolean riskless, Hints hints, @Nullable Methods chosen) { this.hints = hints;
    this.model = model;

    this.parameters = parameters;
    this.bounds = bounds;
    this.riskless = riskless;

    valueAxes = model.guessValues().axes();
    distributionAxes = model.guessDistribution().axes();
    guessPrices = model.guessPrices().orElse(null);
    methods = chosen == null ? Methods.bySize(valueCount(), cellCount(), bounds.size()) : chosen;
 Node values = Node.input(valueCount());
    Node distribution = Node.input(cellCount());
    Node state = Node.input(stateCount());
    Node free = Node.input(bounds.size());
    TermsBuilder builder = new TermsBuilder(this);
    Equations probe = builder.equationsAt(values, distribution, state, free);
    switching =
        new Switching(model.states(), probe, bounds, free, List.of(values, distribution, state));
    stationary = StationaryDistribution.of(switching.reference());
    markets = new Markets(probe, values, distribution, state, priceCount());
    jumpsAtSwitches = !builder.switchShifts(probe, distribution, state).isEmpty();
    hasGridEnds = !probe.gridEnds().isEmpty();
    hasDomains = !probe.domains().isEmpty();
    observables = Layout.of(probe.observables());
    details = Layout.of(probe.details());
    nonNegative = Layout.of(probe.nonNegative());
    conserved = Layout.of(probe.conserved());
    // A model file shows in which order it reads its tables only once its equations are built.
    this.definition = definition.get();
  }

  /** Must be the first reader of the settings, since what has been read becomes the definition. */
  public static Economy read(ConfigSettings settings) {
    try {
      ModelProvider provider = Providers.named(settings);
      Model model = provider.create(settings);
      ParameterBounds bounds = ParameterBounds.read(settings);
      Config read = settings.ledger().sectionsRead();

      boolean riskless = settings.flag("solver.riskless", false);
      read = read.withValue("solver.riskless", ConfigValueFactory.fromAnyRef(riskless));
      boolean hinted = settings.flag("solver.hints", true);
      Config whole =
          hinted ? read : read.withValue("solver.hints", ConfigValueFactory.fromAnyRef(false));
      Economy economy =
          new Economy(
              model,
              () ->
                  provider instanceof TextModelProvider text
                      ? text.definition(whole, (TextModel) model)
                      : whole,
              settings.parameters(),
              bounds,
              riskless,
              hinted ? Hints.of(model) : Hints.NONE, null);
      ShapeCheck.training(economy);
      return economy;
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new BadInputException(
          "model "
              + settings.text("model")
              + " has a mistake: "
              + e.getMessage()
              + ShapeCheck.place(e),
          e);
    }
  }

  /** A model with every parameter fixed, for one that is built on another's steady state. */
  public static Economy of(Model model) {
    return new Economy(
        model, ConfigFactory::empty, List.of(), ParameterBounds.EMPTY, false, Hints.of(model), null);
  }

  /**
   * The very same model with every parameter fixed, some at new values. Its states mean the same.
   */
  public Economy fixedAt(Map<String, Double> values) {
    return new Economy(
        model, ConfigFactory::empty, moved(values), ParameterBounds.EMPTY, riskless, hints, null);
  }

  

  /** The same model with other bounds on the same free parameters. */
  public Economy within(ParameterBounds other) {
    return new Economy(model, ConfigFactory::empty, parameters, other, riskless, hints, null);
  }

  private List<Parameter> moved(Map<String, Double> values) {
    return parameters.stream()
        .map(p -> new Parameter(p.name(), values.getOrDefault(p.name(), p.value()), p.allowed()))
        .toList();
  }

  double fixedValue(Parameter parameter) {
    return parameters.stream()
        .filter(p -> p.name().equals(parameter.name()))
        .findFirst()
        .orElse(parameter)
        .value();
  }

  public static Economy parse(String definition) {
    return read(new ConfigSettings(ConfigFactory.parseString(definition)));
  }

  /** The class that makes this economy's model from its definition. */
  public Class<? extends ModelProvider> provider() {
    return Providers.named(new ConfigSettings(definition)).getClass();
  }

  /** Whether both were read from one definition, by the same code. */
  public boolean isSameAs(Economy other) {
    return !definition.isEmpty()
        && model.getClass() == other.model.getClass()
        && definition().equals(other.definition());
  }

  /** JSON with sorted keys. */
  public String definition() {
    return definition.root().render(ConfigRenderOptions.concise());
  }

  /** The state is a weight on each aggregate state: one-hot, or the long-run shares. */
  public Terms terms(Node values, Node distribution, Node state, Node free) {
    return terms(values, distribution, distribution, state, free);
  }

  public Terms terms(Node values, Node distribution, Node population, Node state, Node free) {
    return new TermsBuilder(this).terms(values, distribution, population, state, free);
  }

  /** A finite population drawn from the distribution, or else the distribution itself. */
  public Node population(Node distribution, Noise noise) {
    return model
        .population(distribution.over(distributionAxes), noise)
        .map(this::flatDistribution)
        .orElse(distribution);
  }

  public boolean isFinite() {
    return NoiseInput.of(noise -> population(Node.input(cellCount()), noise)).noise().size() > 0;
  }

  public static Node flatten(Collection<Tensor> tensors) {
    return Node.concat(tensors.stream().map(Node::of).toList());
  }

  /** A factor for each value, and one for each price. */
  public Node valueFactors(Tensor tensor) {
    return Node.concat(List.of(Node.of(tensor.expand(valueAxes)), Node.filled(priceCount(), 1)));
  }

  /** One for a value, which has a time derivative, and zero for a price, which has none. */
  public double[] dynamic() {
    return Vectors.tabulate(valueCount(), e -> e < valueCount() - priceCount() ? 1 : 0);
  }

  /** The model's guess of the values, then of the prices. */
  public Node guessValues() {
    return flatten(
        guessPrices == null
            ? List.of(model.guessValues())
            : List.of(model.guessValues(), guessPrices));
  }

  /** For messages: the equation at a position among the flow, the markets and the drift. */
  public String equationName(int position) {
    if (model instanceof TextModel text) {
      return text.equationName(position);
    }
    int flows = valueCount() - priceCount();
    if (position >= valueCount()) {
      return "the drift" + Shapes.locate(distributionAxes, position - valueCount());
    }
    return position < flows
        ? "the flow" + Shapes.locate(valueAxes, position)
        : "the market " + markets.layout.entries().get(position - flows);
  }

  public Node flatDistribution(Tensor tensor) {
    return Node.of(tensor.expand(distributionAxes));
  }

  /** The rate that agents expect at the centre of the bounds. It is zero in a riskless economy. */
  public double switchingRate(int from, int to) {
    return riskless ? 0 : switching.reference().rate(from, to);
  }

  /** The chain that agents expect at some parameters. It never switches in a riskless economy. */
  public MarkovChain chainAt(double[] free) {
    return riskless
        ? new MarkovChain(stateNames(), new double[stateCount() * stateCount()])
        : switching.at(free);
  }

  Markets markets() {
    return markets;
  }

  public Switching switching() {
    return switching;
  }

  /**
   * The free parameters at the values under {@code parameters}. They may lie outside the bounds.
   */
  public double[] configuredPoint() {
    return parameters.stream()
        .filter(p -> bounds.names().contains(p.name()))
        .mapToDouble(Parameter::value)
        .toArray();
  }

  /** Moments are long-run averages, so they exist only if the long run forgets the start. */
  public void requireStationary() {
    if (stateCount() > 1 && (riskless || !stationary.unique())) {
      throw new BadInputException(
          (riskless
                  ? "solver.riskless turns switching off"
                  : "under switching, some states never reach each other")
              + ", so long-run moments would depend on the starting state. Use steady-state, or let"
              + " the states switch.");
    }
  }

  public Model model() {
    return model;
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  public ParameterBounds bounds() {
    return bounds;
  }

  public StationaryDistribution stationary() {
    return stationary;
  }

  public List<String> stateNames() {
    return model.states().axis().labels();
  }

  public int stateCount() {
    return model.states().size();
  }

  public List<Axis> valueAxes() {
    return valueAxes;
  }

  /** Prices count as values, and come last. */
  public int valueCount() {
    return Shapes.size(valueAxes) + priceCount();
  }

  public int priceCount() {
    return guessPrices == null ? 0 : Shapes.size(guessPrices.axes());
  }

  Optional<List<Axis>> priceAxes() {
    return Optional.ofNullable(guessPrices).map(Tensor::axes);
  }

  /** The unknowns are the values, the prices and the distribution. */
  public Equations equationsAt(Node unknowns, double[] state, Node free) {
    return new TermsBuilder(this)
        .equationsAt(
            unknowns.slice(0, valueCount()),
            unknowns.slice(valueCount(), cellCount()),
            Node.constant(state),
            free);
  }

  /** The entries of each {@link Equations#domain}, end to end. */
  public Node domains(Node unknowns, double[] state, Node free) {
    return flatten(
        hasDomains
            ? equationsAt(unknowns, state, free).domains().stream()
                .map(Equations.Domain::value)
                .toList()
            : List.of());
  }

  public boolean hasGridEnds() {
    return hasGridEnds;
  }

  public boolean jumpsAtSwitches() {
    return jumpsAtSwitches;
  }

  public Hints hints() {
    return hints;
  }

  public Methods methods() {
    return methods;
  }

  /** The same economy, solved by other methods than its size would choose. */
  public Economy using(Methods other) {
    return new Economy(model, ConfigFactory::empty, parameters, bounds, riskless, hints, other);
  }

  /** Whether agents expect any switch of the aggregate state. */
  public boolean hasShocks() {
    return !riskless
        && IntStream.range(0, stateCount())
            .anyMatch(z -> stationary.shares()[z] * model.states().exitRate(z) > 1e-12);
  }

  /**
   * The unit of each entry that must not be negative. Some are masses and some are not, so where
   * masses are far from one, each takes its own size at the guess.
   */
  public double[] nonNegativeUnits() {
    double mass = massUnit();
    if (mass == 1) {
      return Vectors.tabulate(nonNegative.size(), e -> 1);
    }
    Node atGuess =
        terms(
                guessValues(),
                Node.of(model.guessDistribution()),
                Node.constant(stationary.shares()),
                Node.constant(bounds.centre()))
            .nonNegative();
    return Vectors.tabulate(
        nonNegative.size(),
        e ->
            Math.max(
                Math.min(1, mass),
                Math.min(
                    Math.max(1, mass),
                    Vectors.unit(
                        Node.of(nonNegative.pick(nonNegative.nameAt(e), atGuess)).values()))));
  }

  /** The size of the distribution in the model's own units, if that is far from one; else one. */
  public double massUnit() {
    return Vectors.unit(Node.of(model.guessDistribution()).values());
  }

  public List<Axis> distributionAxes() {
    return distributionAxes;
  }

  public int cellCount() {
    return Shapes.size(distributionAxes);
  }

  public Layout observables() {
    return observables;
  }

  public Layout details() {
    return details;
  }

  /** The observables, then the details. */
  public Layout series() {
    Map<String, List<Axis>> shapes = new LinkedHashMap<>(observables.shapes());
    shapes.putAll(details.shapes());
    return new Layout(shapes);
  }

  /** The details in a steady state of the given weights on the aggregate states. */
  public double[] detailsAt(SteadyState steady, double[] state) {
    return terms(
            Node.constant(steady.values()),
            Node.constant(steady.distribution()),
            Node.constant(state),
            Node.constant(steady.parameters()))
        .details()
        .values();
  }

  public Layout nonNegative() {
    return nonNegative;
  }

  public Layout conserved() {
    return conserved;
  }
}
