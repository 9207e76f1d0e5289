package org.deepsam.solver.economy;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.Point;

/** Turns a model's equations, which are over named axes, into the flat {@link Terms} of a graph. */
final class TermsBuilder {
  private final Economy economy;

  TermsBuilder(Economy economy) {
    this.economy = economy;
  }

  Terms terms(Node values, Node distribution, Node population, Node state, Node free) {
    GraphPoint point = new GraphPoint(economy, values, distribution, population, state, free);
    Equations equations = equationsAt(point);
    Unknowns unknowns = economy.unknowns();
    Node drift =
        unknowns.cells(
            equations.drift(), unknowns.shocks(distribution).times(point.shockSpeeds()).times(-1));
    Node stocks = economy.markets().stocks(equations);
    List<Node> slopes = economy.fixedSlopes().orElseGet(() -> slopes(state, free));
    List<Node> stockSlopes = slopes.subList(economy.conserved().size(), slopes.size());
    return new Terms(
        Node.concat(
            List.of(
                Node.of(equations.flow().expand(economy.valueAxes())),
                economy.markets().conditions(equations, stockSlopes, drift))),
        drift,
        Economy.flatten(equations.observables().values()),
        Economy.flatten(equations.details().values()),
        Economy.flatten(equations.nonNegative().values()),
        Economy.flatten(equations.conserved().values()),
        slopes.subList(0, economy.conserved().size()),
        equations.allJumps().stream().flatMap(this::each).toList(),
        IntStream.range(0, stocks.size())
            .mapToObj(
                s ->
                    new Terms.Stock(
                        stocks.slice(s, 1),
                        stockSlopes.get(s),
                        stockSlopes.get(s).times(distribution).abs().total()))
            .toList(),
        switchShifts(equations, distribution, state),
        economy.process().speed(equations, state),
        economy.priceCount(),
        motions(point, equations));
  }

  private List<Terms.Motion> motions(GraphPoint point, Equations equations) {
    int own = economy.unknowns().ownCells();
    Node sizes = point.shockSpeeds().times(2).map(Elementwise.SQRT);
    return Stream.concat(
            IntStream.range(0, sizes.size())
                .mapToObj(k -> new Terms.Motion(own + k, sizes.slice(k, 1))),
            equations.volatilities().entrySet().stream()
                .map(
                    entry ->
                        new Terms.Motion(
                            Objects.checkIndex(entry.getKey(), own), Node.of(entry.getValue()))))
        .toList();
  }

  /** A change in the model's own cells, as one in all. */
  private Node padded(Node change) {
    return Node.concat(List.of(change, Node.filled(economy.cellCount() - change.size(), 0)));
  }

  List<Node> switchShifts(Equations equations, Node distribution, Node state) {
    Axis next = economy.model().states().nextAxis();
    int cells = economy.unknowns().ownCells();
    return equations
        .afterSwitch()
        .map(
            after ->
                Node.of(
                    after.expand(
                        Stream.concat(Stream.of(next), economy.distributionAxes().stream())
                            .toList())))
        .map(
            after ->
                IntStream.range(0, next.size())
                    // Staying in a state is no switch.
                    .mapToObj(
                        z ->
                            padded(
                                after
                                    .slice(z * cells, cells)
                                    .minus(distribution.slice(0, cells))
                                    .times(state.slice(z, 1).times(-1).plus(1).repeat(cells))))
                    .toList())
        .orElse(List.of());
  }

  private Stream<Terms.Jump> each(Equations.Jumps family) {
    Node rates = Node.of(family.rate());
    int cells = economy.unknowns().ownCells();
    Node shifts =
        Node.of(
            family
                .shift()
                .expand(
                    Stream.concat(
                            family.rate().axes().stream(), economy.distributionAxes().stream())
                        .toList()));
    return IntStream.range(0, rates.size())
        .mapToObj(k -> new Terms.Jump(rates.slice(k, 1), padded(shifts.slice(k * cells, cells))));
  }

  /** The gradients of the conserved totals, and then of the stocks that prices clear. */
  private List<Node> slopes(Node state, Node free) {
    // The totals are linear in g, so their slopes at a stand-in are their slopes everywhere.
    Node standIn = Node.input(economy.cellCount());
    return slopes(equationsAt(Node.input(economy.valueCount()), standIn, state, free), standIn);
  }

  List<Node> slopes(Equations equations, Node distribution) {
    Node totals =
        Node.concat(
            List.of(
                Economy.flatten(equations.conserved().values()),
                economy.markets().stocks(equations)));
    return IntStream.range(0, totals.size())
        .mapToObj(
            t ->
                new ReverseMode(totals, Node.constant(Vectors.oneHot(totals.size(), t)))
                    .gradient(distribution))
        .toList();
  }

  private Equations equationsAt(Node values, Node distribution, Node state, Node free) {
    return equationsAt(new GraphPoint(economy, values, distribution, distribution, state, free));
  }

  Equations equationsAt(Point point) {
    Equations equations = economy.model().equations(point);
    ShapeCheck.exactly("flow", equations.flow(), economy.valueAxes());
    ShapeCheck.exactly("drift", equations.drift(), economy.distributionAxes());
    return equations;
  }
}
