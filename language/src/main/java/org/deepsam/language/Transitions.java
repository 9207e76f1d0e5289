package org.deepsam.language;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.jspecify.annotations.Nullable;

/**
 * Moves, jumps, exits, stops and entries. Each is stated once, as rates between cells. It adds
 * rate·(value there − value here) to the flow of each value, and the adjoint of that to the drift
 * of each distribution.
 */
final class Transitions {
  private final Evaluator evaluator;
  private final Scope scope;
  private final Map<String, Tensor> terms = new HashMap<>();

  /** The negative parts of the rates that change over time. */
  private final List<Tensor> shortfalls = new ArrayList<>();

  private final Map<Statement, Stopping> stops = new LinkedHashMap<>();

  Transitions(Evaluator evaluator) {
    this.evaluator = evaluator;
    scope = evaluator.scope;
    for (Statement statement :
        scope.text.all(Kind.MOVE, Kind.JUMP, Kind.EXIT, Kind.STOP, Kind.ENTRY)) {
      if ((statement.kind() == Kind.MOVE || statement.kind() == Kind.STOP)
          ? statement.clauses().isEmpty()
          : !statement.has("rate")) {
        throw scope.source.error(
            statement.name(),
            "This needs a rate. An example is: " + StatementParser.example(statement.kind()));
      }
      try {
        switch (statement.kind()) {
          case MOVE -> move(statement);
          case JUMP -> jump(statement);
          case EXIT -> exit(statement);
          case STOP -> stop(statement);
          default ->
              apply(
                  statement,
                  null,
                  evaluator.value(statement.clause("rate")).axes(),
                  null,
                  g -> evaluator.value(statement.clause("rate")).expand(g.axes()));
        }
      } catch (IllegalArgumentException e) {
        throw scope.source.error(statement.name(), StringUtils.capitalize(e.getMessage()) + ".");
      }
    }
  }

  /** What they add to a value's flow or a distribution's drift. */
  Optional<Tensor> of(Statement unknown) {
    return Optional.ofNullable(terms.get(unknown.text()));
  }

  /** Makes a path infeasible if a rate turns negative on it, or if everyone stops. */
  void requireFeasible(Equations equations) {
    stops.forEach(
        (statement, stop) ->
            equations.requireNonNegative(
                "margin by which anyone stays, under the stop on line " + statement.name().line(),
                stop.staying()));
    shortfalls.stream()
        .reduce(Tensor::plus)
        .ifPresent(
            sum -> equations.requireNonNegative("rate of a move, jump or exit", sum.negate()));
  }

  private Tensor positive(Tensor rate, Formula written) {
    Tensor shortfall = rate.negate().atLeast(0).sum();
    boolean fixed =
        written.parts().stream()
            .filter(part -> part.kind() == Formula.Kind.NAME || part.kind() == Formula.Kind.ENTRY)
            .allMatch(
                part ->
                    scope
                        .text
                        .find(part.text())
                        .filter(
                            found ->
                                found.kind() != Kind.INDEX
                                    && (found.kind() != Kind.PARAMETER
                                        || scope.isFree(found.text())))
                        .isEmpty());
    if (fixed && Node.of(shortfall).isConstant() && Node.of(shortfall).values()[0] > 0) {
      throw scope.source.error(
          written.at(), "A rate, a variance or a speed up or down cannot be negative.");
    }
    shortfalls.add(shortfall);
    return rate;
  }

  /** Upwind differences for the drift, and central ones for the variance. Both ends reflect. */
  private void move(Statement move) {
    Grid grid = Grid.of(evaluator, Formula.of(Formula.Kind.NAME, move.name()));
    Axis axis = grid.axis();
    Function<String, Tensor> given =
        clause ->
            move.has(clause)
                ? positive(evaluator.value(move.clause(clause)), move.clause(clause))
                : Tensor.of(0);
    Tensor drift = move.has("drift") ? evaluator.value(move.clause("drift")) : Tensor.of(0);
    Tensor spread =
        given
            .apply("variance")
            .over(Tensor.tabulate(axis, k -> grid.gapAbove(k) + grid.gapAbove(k - 1)));
    Tensor up =
        drift
            .atLeast(0)
            .plus(given.apply("up"))
            .plus(spread)
            .times(Tensor.tabulate(axis, k -> k < axis.size() - 1 ? 1 / grid.gapAbove(k) : 0));
    Tensor down =
        drift
            .negate()
            .atLeast(0)
            .plus(given.apply("down"))
            .plus(spread)
            .times(Tensor.tabulate(axis, k -> k > 0 ? 1 / grid.gapAbove(k - 1) : 0));
    BiFunction<Tensor, Integer, Tensor> shifted = (x, by) -> x.take(axis, axis, k -> k + by);
    apply(
        move,
        axis,
        Stream.concat(up.axes().stream(), down.axes().stream()).toList(),
        v -> up.times(shifted.apply(v, 1).minus(v)).plus(down.times(shifted.apply(v, -1).minus(v))),
        g -> {
          // The net flow across the gap above each node, so that what leaves one cell enters the
          // next exactly.
          Tensor flux = up.times(g).minus(shifted.apply(down.times(g), 1));
          return shifted.apply(flux, -1).minus(flux);
        });
  }

  private void jump(Statement jump) {
    Index index = scope.index(Formula.of(Formula.Kind.NAME, jump.name()));
    Axis from = index.axis();
    Index second =
        jump.has("to") && jump.clause("to").kind() == Formula.Kind.NAME
            ? scope.indices.get(jump.clause("to").text())
            : null;
    if (second != null && (!second.set().equals(index.set()) || second.equals(index))) {
      throw scope.source.error(
          jump.clause("to").at(),
          "The destination is a label, or a second index over the same entries: index k = "
              + index.name()
              + ".");
    }
    Axis to = second == null ? from.alias("destination") : second.axis();
    int origin =
        jump.has("from") ? Subscripts.position(scope.source, index, jump.clause("from")) : -1;
    int destination =
        jump.has("to") && second == null
            ? Subscripts.position(scope.source, index, jump.clause("to"))
            : -1;
    Tensor rate =
        evaluator
            .value(jump.clause("rate"))
            .times(
                Tensor.tabulate(
                    from,
                    to,
                    (k, l) ->
                        k != l
                                && (origin < 0 || k == origin)
                                && (destination < 0 || l == destination)
                            ? 1
                            : 0));
    Tensor leaving = positive(rate, jump.clause("rate")).sum(to);
    apply(
        jump,
        from,
        leaving.axes(),
        v -> {
          if (v.axes().contains(to)) {
            throw new IllegalArgumentException(
                "the destination must be an index that the values do not have");
          }
          return rate.times(v.rename(from, to).minus(v)).sum(to);
        },
        g -> {
          if (g.axes().contains(to)) {
            throw new IllegalArgumentException(
                "the destination must be an index that the distributions do not have");
          }
          return rate.times(g).sum(from).rename(to, from).minus(leaving.times(g));
        });
  }

  private void exit(Statement exit) {
    Tensor rate = positive(evaluator.value(exit.clause("rate")), exit.clause("rate"));
    Tensor worth = exit.has("value") ? evaluator.value(exit.clause("value")) : Tensor.of(0);
    apply(
        exit,
        null,
        rate.axes(),
        v -> rate.times(evaluator.fit(worth, v.axes(), exit.name()).minus(v)),
        g -> rate.times(g).negate());
  }

  private void stop(Statement statement) {
    Stopping stop = Stopping.of(evaluator, statement);
    stops.put(statement, stop);
    apply(
        statement, null, stop.rate().axes(), v -> stop.gain(), g -> stop.rate().times(g).negate());
  }

  /** To those listed after "for", or else to every value and distribution that has the index. */
  private void apply(
      Statement statement,
      @Nullable Axis along,
      List<Axis> ofRates,
      @Nullable UnaryOperator<Tensor> toValue,
      UnaryOperator<Tensor> toDistribution) {
    Kind[] kinds =
        toValue == null
            ? new Kind[] {Kind.DISTRIBUTION}
            : new Kind[] {Kind.VALUE, Kind.DISTRIBUTION};
    List<Statement> targets =
        statement.targets().isEmpty()
            ? scope.text.all(kinds).stream()
                .filter(unknown -> along == null || scope.axes(unknown).contains(along))
                .toList()
            : statement.targets().stream()
                .map(name -> scope.text.require(name, kinds))
                .distinct()
                .toList();
    if (targets.isEmpty()) {
      throw scope.source.error(statement.name(), "No value or distribution has this index.");
    }
    if (along == null
        && statement.targets().isEmpty()
        && targets.stream().map(Statement::kind).distinct().count() < targets.size()) {
      throw scope.source.error(
          statement.name(),
          "The model has several values or distributions, so say which are meant, as in: "
              + statement.kind().word()
              + (statement.kind() == Kind.STOP ? " for V, g: value …" : " for g: at rate …"));
    }
    for (Statement target : targets) {
      List<Axis> axes = scope.axes(target);
      for (Axis axis : ofRates) {
        if (!axes.contains(axis)) {
          throw scope.source.error(
              statement.name(),
              "This depends on the index "
                  + axis.name()
                  + ", which "
                  + target.text()
                  + " does not have. Sum over it, or name what is meant after the word for"
                  + (statement.kind() == Kind.JUMP
                      ? ", or name the destination with: to " + axis.name()
                      : "")
                  + ".");
        }
      }
      evaluator.spend(
          8L
              * Shapes.size(axes)
              * (statement.kind() == Kind.JUMP && along != null ? along.size() : 1),
          statement.name());
      terms.merge(
          target.text(),
          (target.kind() == Kind.VALUE ? Objects.requireNonNull(toValue) : toDistribution)
              .apply(evaluator.named(target.name())),
          Tensor::plus);
    }
  }
}
