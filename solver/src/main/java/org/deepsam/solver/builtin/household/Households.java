package org.deepsam.solver.builtin.household;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.solver.economy.Limits;
import org.deepsam.solver.graph.Arithmetic;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/**
 * The households' problem on a wealth grid: the upwind scheme of Achdou et al. (2022), differenced.
 * Values are the marginal values W on the intervals between nodes.
 */
final class Households {
  /** Newton's method and the stability check are cubic in the nodes. */
  private static final int MAX_NODES = 1001;

  /** More households than this on the top node means that the grid is cutting off their saving. */
  private static final double MAX_TOP_MASS = 0.01;

  final Axis nodes;
  final Axis intervals;
  final Axis labour = new Axis("labour", List.of("low", "high"));
  final Tensor wealth;

  final Productivity productivity;

  private final double spacing;

  private final Parameter alpha;
  private final Parameter delta;
  private final Parameter gamma;
  private final Parameter rho;
  private final Parameter lowLabour;
  private final Parameter highLabour;
  private final Parameter lambda;
  private final Parameter penalty;
  private final Parameter threshold;
  private final Parameter level;

  Households(Settings settings) {
    int count = settings.integer("grid.nodes", 11, MAX_NODES);
    double bottom = settings.number("grid.min", Range.NON_NEGATIVE);
    double top = settings.number("grid.max", Range.open(bottom, Double.POSITIVE_INFINITY));
    spacing = (top - bottom) / (count - 1);
    nodes =
        new Axis(
            "wealth",
            IntStream.range(0, count)
                .mapToObj(k -> Text.rounded(bottom + k * spacing, 5))
                .toList());
    intervals = Axis.of("interval", count - 1);
    wealth = Tensor.tabulate(nodes, k -> bottom + k * spacing);
    alpha = settings.parameter("alpha", Range.open(0, 1));
    delta = settings.parameter("delta", Range.NON_NEGATIVE);
    // The power form of utility has a pole at 1, so its bounds must stay on one side of it.
    double aversion = settings.number("parameters.gamma", Range.POSITIVE);
    gamma =
        settings.parameter(
            "gamma",
            aversion == 1
                ? Range.closed(1, 1)
                : aversion < 1 ? Range.open(0, 1) : Range.open(1, Double.POSITIVE_INFINITY));
    rho = settings.parameter("rho", Range.POSITIVE);
    lowLabour = settings.parameter("labour-low", Range.POSITIVE);
    highLabour = settings.parameter("labour-high", Range.POSITIVE);
    lambda = settings.parameter("lambda", Range.POSITIVE);
    penalty = settings.parameter("penalty", Range.NON_NEGATIVE);
    threshold = settings.parameter("threshold", Range.ANY);
    level = settings.parameter("z", Range.ANY);

    productivity = new Productivity(settings);
  }

  /**
   * Capital a unit of labour a little above the complete-markets level, where saving stays bounded.
   */
  double guessCapital() {
    return meanLabour()
        * Math.pow(alpha.value() / (delta.value() + rho.value() / 4), 1 / (1 - alpha.value()));
  }

  private double meanLabour() {
    return (lowLabour.value() + highLabour.value()) / 2;
  }

  /** Marginal utility of a consumption rule that spends a twelfth of any extra wealth. */
  Tensor guessValues() {
    double capital = guessCapital();
    double spending =
        Math.pow(capital, alpha.value()) * Math.pow(meanLabour(), 1 - alpha.value())
            - delta.value() * capital;
    return Tensor.tabulate(
        intervals,
        labour,
        (k, l) ->
            Math.pow(
                Math.max(
                    spending / 4,
                    spending * (0.9 + 0.2 * l) + ((k + 0.5) * spacing - capital) / 12),
                -gamma.value()));
  }

  /**
   * Given the masses g[node, labour], and those that set prices. The drift is that of the masses.
   */
  Equations equations(Point at, Tensor g, Tensor seen, UnaryOperator<Tensor> toState) {
    Tensor marginal = at.values();
    Tensor share = at.parameter(alpha);
    Tensor aversion = at.parameter(gamma);
    Tensor hours = hours(at);
    Tensor z = productivity.shock(at).plus(at.parameter(level));
    Tensor capital = wealth.times(seen).sum();
    Tensor output = z.exp().times(capital.over(hours.mean()).pow(share)).times(hours.mean());
    Tensor interest = share.times(output).over(capital).minus(at.parameter(delta));
    Tensor wage = share.complement().times(output).over(hours.mean());

    Tensor income = interest.times(wealth).plus(wage.times(hours));
    Tensor wish = marginal.pow(aversion.pow(-1).negate());
    Tensor one = Tensor.tabulate(intervals, k -> 1);
    Tensor rise = income.minus(above(wish)).atLeast(0).times(above(one));
    Tensor none = Tensor.of(0);
    Tensor fall =
        Arithmetic.ifAbove(
            rise, none, none, below(wish).minus(income).atLeast(0).times(below(one)));
    Tensor consumption = income.minus(rise).plus(fall);
    Tensor utility =
        Node.of(aversion).isConstant() && Node.of(aversion).values()[0] == 1
            ? consumption.log()
            : consumption.pow(aversion.complement()).over(aversion.complement());
    Tensor hamiltonian =
        utility
            .minus(
                at.parameter(threshold)
                    .minus(wealth)
                    .atLeast(0)
                    .pow(2)
                    .times(at.parameter(penalty))
                    .over(2))
            .plus(rise.times(above(marginal)))
            .minus(fall.times(below(marginal)));
    Tensor flow =
        upper(hamiltonian)
            .minus(lower(hamiltonian))
            .over(spacing)
            .minus(marginal.times(at.parameter(rho)))
            .plus(switched(marginal, at));

    Tensor flux = lower(rise.times(g)).minus(upper(fall.times(g))).over(spacing);
    Tensor drift = below(flux).minus(above(flux)).plus(switched(g, at));
    return productivity
        .addTo(new Equations(flow, toState.apply(drift)), at)
        .observe("K", wealth.times(g).sum())
        .observe("r", interest)
        .observe("w", wage)
        .observe("Y", output)
        .observe("C", consumption.times(g).sum())
        .observe("z", z)
        .detail("c", consumption)
        .detail("mass", g)
        .requireNonNegative("consumption", consumption)
        .requireNonNegative(
            "room below grid.max", g.at(nodes, nodes.size() - 1).sum().negate().plus(MAX_TOP_MASS));
  }

  private Tensor hours(Point at) {
    return Tensor.stack(labour, List.of(at.parameter(lowLabour), at.parameter(highLabour)));
  }

  /** At the top node, those who consume no more than their income would have saved. */
  Limits limits(Point at, Equations equations) {
    Function<String, Tensor> series =
        name ->
            Objects.requireNonNull(
                equations.observables().getOrDefault(name, equations.details().get(name)));
    Tensor income = series.apply("r").times(wealth).plus(series.apply("w").times(hours(at)));
    Tensor stopped = series.apply("c").minus(income).isPositive().complement();
    return new Limits(
        List.of(
            new Limits.GridEnd(
                "The upper end of the wealth grid",
                "households",
                series.apply("mass").times(stopped).at(nodes, nodes.size() - 1).sum(),
                Tensor.of(1),
                "Raise grid.max.")),
        List.of());
  }

  Tensor switchingRate(Point at) {
    return at.parameter(lambda);
  }

  private Tensor switched(Tensor byLabour, Point at) {
    return byLabour.take(labour, labour, l -> 1 - l).minus(byLabour).times(switchingRate(at));
  }

  /** At each node, the interval above it; zero at the top. */
  private Tensor above(Tensor byInterval) {
    return byInterval.take(intervals, nodes, k -> k);
  }

  private Tensor below(Tensor byInterval) {
    return byInterval.take(intervals, nodes, k -> k - 1);
  }

  /** In each interval, the node at its upper end. */
  private Tensor upper(Tensor byNode) {
    return byNode.take(nodes, intervals, k -> k + 1);
  }

  private Tensor lower(Tensor byNode) {
    return byNode.take(nodes, intervals, k -> k);
  }
}
