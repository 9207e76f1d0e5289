package org.deepsam.solver.economy;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigRenderOptions;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.deepsam.common.Vectors;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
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

  private final Hints hints;
  private final Methods methods;
  private final Unknowns unknowns;

  private final Markets markets;
  private final AggregateProcess process;
  private final boolean jumpsAtSwitches;
  private final boolean hasGridEnds;
  private final Optional<List<Node>> fixedSlopes;

  private final Layout observables;
  private final Layout details;
  private final Layout nonNegative;
  private final Layout conserved;

  Economy(
      Model model,
      Supplier<Config> definition,
      List<Parameter> parameters,
      ParameterBounds bounds,
      boolean riskless,
      Hints hints,
      @Nullable Methods chosen) {
    this.hints = hints;
    this.model = model;

    this.parameters = parameters;
    this.bounds = bounds;
    this.riskless = riskless;

    unknowns = new Unknowns(model);
    methods = chosen == null ? Methods.bySize(valueCount(), cellCount(), bounds.size()) : chosen;
    Node values = Node.input(valueCount());
    Node distribution = Node.input(cellCount());
    Node state = Node.input(stateCount());
    Node free = Node.input(bounds.size());
    TermsBuilder builder = new TermsBuilder(this);
    GraphPoint point = new GraphPoint(this, values, distribution, distribution, state, free);
    Equations probe = builder.equationsAt(point);
    List<Node> moving = List.of(values, distribution, state);
    process =
        new ChainAndDiffusion(
            model.states(),
            riskless,
            new Diffusion(point, probe, riskless, bounds, free, moving),
            probe,
            bounds,
            free,
            moving);

    markets = new Markets(probe, values, distribution, state, priceCount());
    jumpsAtSwitches = !builder.switchShifts(probe, distribution, state).isEmpty();
    hasGridEnds =
        !limits(Node.input(unknowns.size()), stationary().shares(), free).gridEnds().isEmpty();
    fixedSlopes =
        Optional.of(builder.slopes(probe, distribution))
            .filter(slopes -> slopes.stream().allMatch(Node::isConstant));
    observables = Layout.of(probe.observables());
    details = Layout.of(probe.details());
    nonNegative = Layout.of(probe.nonNegative());
    conserved = Layout.of(probe.conserved());
    // A model file shows in which order it reads its tables only once its equations are built.
    this.definition = definition.get();
  }

  /** Must be the first reader of the settings, since what has been read becomes the definition. */
  public static Economy read(ConfigSettings settings) {
    return EconomyReader.read(settings);
  }

  /** A model with every parameter fixed, for one that is built on another's steady state. */
  public static Economy of(Model model) {
    return new Economy(
        model,
        ConfigFactory::empty,
        List.of(),
        ParameterBounds.EMPTY,
        false,
        Hints.of(model),
        null);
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
        .population(unknowns.own(distribution), noise)
        .map(drawn -> unknowns.cells(drawn, unknowns.shocks(distribution)))
        .orElse(distribution);
  }

  public boolean isFinite() {
    return NoiseInput.of(noise -> population(Node.input(cellCount()), noise)).noise().size() > 0;
  }

  public static Node flatten(Collection<Tensor> tensors) {
    return Node.concat(tensors.stream().map(Node::of).toList());
  }

  /** One for a value, which has a time derivative, and zero for a price, which has none. */
  public double[] dynamic() {
    return Vectors.tabulate(valueCount(), e -> e < valueCount() - priceCount() ? 1 : 0);
  }

  /** The model's guess of the values, then of the prices. */
  public Node guessValues() {
    return unknowns.guessValues();
  }

  /** For messages: the equation at a position among the flow, the markets and the drift. */
  public String equationName(int position) {
    int shock = position - valueCount() - unknowns.ownCells();
    if (shock >= 0) {
      return "the shock " + unknowns.shockNames.get(shock);
    }
    if (model instanceof WrittenModel text) {
      return text.equationName(position);
    }
    int flows = valueCount() - priceCount();
    if (position >= valueCount()) {
      return "the drift" + Shapes.locate(distributionAxes(), position - valueCount());
    }
    return position < flows
        ? "the flow" + Shapes.locate(valueAxes(), position)
        : "the market " + markets.layout.entries().get(position - flows);
  }

  /** The totals' gradients, unless they change with the parameters or the state. */
  Optional<List<Node>> fixedSlopes() {
    return fixedSlopes;
  }

  Markets markets() {
    return markets;
  }

  public AggregateProcess process() {
    return process;
  }

  public Diffusion diffusion() {
    return process.diffusion();
  }

  public Unknowns unknowns() {
    return unknowns;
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
    return process.stationary();
  }

  public List<String> stateNames() {
    return model.states().axis().labels();
  }

  public int stateCount() {
    return model.states().size();
  }

  public List<Axis> valueAxes() {
    return unknowns.valueAxes;
  }

  /** Prices count as values, and come last. */
  public int valueCount() {
    return unknowns.guessValues().size();
  }

  public int priceCount() {
    return unknowns.prices;
  }

  /** At x = (v, g). */
  public Terms terms(Node x, Node state, Node free) {
    return terms(x.slice(0, valueCount()), x.slice(valueCount(), cellCount()), state, free);
  }

  /** At x = (v, g). */
  public Limits limits(Node x, double[] state, Node free) {
    Node cells = x.slice(valueCount(), cellCount());
    return model instanceof Limits.Source source
        ? source.limits(
            new GraphPoint(
                this, x.slice(0, valueCount()), cells, cells, Node.constant(state), free))
        : Limits.NONE;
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

  public boolean hasShocks() {
    return process.isRandom();
  }

  public List<Axis> distributionAxes() {
    return unknowns.cellAxes;
  }

  public int cellCount() {
    return unknowns.size() - valueCount();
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
