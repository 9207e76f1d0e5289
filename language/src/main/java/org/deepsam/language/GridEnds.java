package org.deepsam.language;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.economy.Limits;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;

/** What the ends of a model's grids do to its agents: whom they stop, and what they force. */
final class GridEnds {
  /**
   * A diffusion is judged by this outer share of the nodes, since the mass on its last node shrinks
   * with the spacing.
   */
  private static final double OUTER_NODES = 0.05;

  /** Mass near a reflecting end distorts less than mass that piles up on an end. */
  private static final double DIFFUSION_WEIGHT = 0.25;

  private final Evaluator evaluator;
  private final Scope scope;
  private final ModelText text;
  private final Limits limits = new Limits(new ArrayList<>(), new ArrayList<>());

  private GridEnds(Evaluator evaluator) {
    this.evaluator = evaluator;

    scope = evaluator.scope;
    text = scope.text;
  }

  static Limits of(Evaluator evaluator) {
    GridEnds ends = new GridEnds(evaluator);
    ends.text.all(Kind.DISTRIBUTION).forEach(ends::addHeldBack);
    ends.addDomains();
    return ends.limits;
  }

  private void addHeldBack(Statement distribution) {
    for (Axis axis : scope.axes(distribution)) {
      List<Statement> moves =
          text.all(Kind.MOVE).stream()
              .filter(move -> move.text().equals(axis.name()))
              .filter(
                  move ->
                      move.targets().isEmpty()
                          || move.targets().stream().anyMatch(name -> name.is(distribution.text())))
              .toList();
      Stream<Statement> laws =
          moves.isEmpty()
              ? text.all(Kind.DRIFT).stream().filter(law -> law.text().equals(distribution.text()))
              : moves.stream();
      List<Tensor> choices =
          choices(laws.flatMap(law -> law.clauses().values().stream()).toList(), axis).stream()
              .filter(choice -> scope.axes(distribution).containsAll(choice.axes()))
              .toList();
      Statement index = text.find(axis.name()).orElseThrow();
      String limits =
          index.has("limits")
              ? index.clause("limits").text()
              : choices.isEmpty() ? "none" : "lower";
      for (String end : List.of("lower", "upper")) {
        if ((!moves.isEmpty() || !choices.isEmpty()) && !List.of(end, "both").contains(limits)) {
          addHeldBack(
              distribution, axis, end, moves, choices, limits.equals("none") ? end : "both");
        }
      }
    }
  }

  private void addHeldBack(
      Statement distribution,
      Axis axis,
      String end,
      List<Statement> moves,
      List<Tensor> choices,
      String declaration) {
    int outward = end.equals("upper") ? 1 : -1;
    int node = outward > 0 ? axis.size() - 1 : 0;
    Tensor pushed = Tensor.of(0);
    Tensor spread = Tensor.of(0);
    for (Statement move : moves) {
      pushed =
          pushed
              .plus(clause(move, "drift").times(outward).isPositive())
              .plus(clause(move, outward > 0 ? "up" : "down").isPositive());
      spread = spread.plus(clause(move, "variance"));
    }
    for (Tensor choice : choices) {
      pushed = pushed.plus(isStopped(choice, outward));
    }
    Tensor g = evaluator.named(distribution.name());
    Tensor onEnd =
        g.at(axis, node).times(pushed.expand(g.axes()).at(axis, node).isPositive()).sum();
    Tensor nearEnd =
        g.times(Tensor.tabulate(axis, k -> Math.abs(k - node) < OUTER_NODES * axis.size() ? 1 : 0))
            .times(spread.expand(g.axes()).at(axis, node).isPositive())
            .sum();
    Tensor first = onEnd.minus(nearEnd.times(DIFFUSION_WEIGHT)).isPositive();
    Statement index = text.find(axis.name()).orElseThrow();
    limits
        .gridEnds()
        .add(
            new Limits.GridEnd(
                "The " + end + " end of the grid " + axis.name(),
                "the mass of " + distribution.text(),
                first.times(onEnd).plus(first.complement().times(nearEnd)).over(g.sum()),
                first.plus(first.complement().times(DIFFUSION_WEIGHT)),
                "Extend the grid ("
                    + scope.source.name()
                    + ", line "
                    + index.name().line()
                    + "), or if that end is a true limit, add \", limits "
                    + declaration
                    + "\" to the index."));
  }

  private Tensor clause(Statement move, String word) {
    return move.has(word) ? evaluator.value(move.clause(word)) : Tensor.of(0);
  }

  /** At an end both slopes are the same, so a choice that does not lead inward was cut to zero. */
  private static Tensor isStopped(Tensor choice, int outward) {
    return choice.times(-outward).isPositive().complement();
  }

  /**
   * An agent who is stopped at an end must still have a payoff. Past a natural borrowing limit −1/c
   * is a number, but on the wrong side of its pole.
   */
  private void addDomains() {
    List<Formula> flows = text.all(Kind.FLOW).stream().map(Statement::right).toList();
    // What is inside if(…) may be guarded, and what is inside upwind(…) is only a candidate.
    for (Formula part : reach(flows, formula -> !isCall(formula, "if", "upwind"))) {
      for (Formula argument : restricted(part)) {
        for (Index index : scope.indices.values()) {
          for (Tensor choice : choices(List.of(argument), index.axis())) {
            addDomain(part, argument, index.axis(), choice);
          }
        }
      }
    }
  }

  private void addDomain(Formula use, Formula argument, Axis axis, Tensor choice) {
    Tensor x = evaluator.value(argument);
    if (!x.axes().containsAll(choice.axes())) {
      return;
    }
    Tensor stopped =
        isStopped(choice, -1)
            .times(Tensor.tabulate(axis, k -> k == 0 ? 1 : 0))
            .plus(
                isStopped(choice, 1)
                    .times(Tensor.tabulate(axis, k -> k == axis.size() - 1 ? 1 : 0)));
    // A divisor that is negative throughout crosses no pole.
    Tensor isElsewherePositive = x.isPositive().mean(axis).minus(0.5).isPositive();
    limits
        .domains()
        .add(
            new Limits.Domain(
                argument.kind() == Formula.Kind.NAME
                    ? argument.text()
                    : "under \"" + use.text() + "\"",
                x.times(stopped).times(isElsewherePositive).expand(x.axes()),
                "The end of the grid "
                    + axis.name()
                    + " forces that on agents there, and the flow needs it to be positive ("
                    + scope.source.place(use.at())
                    + "). Move that end inward: a borrowing limit must lie above the natural one,"
                    + " at which the lowest income only just pays the interest."));
  }

  /** The operand that must keep its sign, if there is one. */
  private List<Formula> restricted(Formula formula) {
    if (formula.isOperator("/")) {
      Formula divisor = formula.operand(1);
      return List.of(divisor.isOperator("^") ? divisor.operand(0) : divisor);
    }
    if (formula.isOperator("^")) {
      Node power = Node.of(evaluator.value(formula.operand(1)));
      boolean polynomial =
          power.isConstant()
              && Arrays.stream(power.values()).allMatch(p -> p >= 0 && p == Math.rint(p));
      return polynomial ? List.of() : List.of(formula.operand(0));
    }
    return isCall(formula, "log", "sqrt") ? formula.operands() : List.of();
  }

  /** The results of the upwind calls along an axis that some expressions rest on. */
  private List<Tensor> choices(List<Formula> formulas, Axis axis) {
    return reach(formulas, formula -> !isCall(formula, "upwind")).stream()
        .filter(part -> isCall(part, "upwind"))
        .filter(
            call ->
                reach(call.operands(), text::needsUpwind).stream()
                    .anyMatch(part -> isCall(part, "d") && part.operand(1).at().is(axis.name())))
        .map(
            call ->
                call.operands().size() > 2 && call.operand(2).at().is(axis.name())
                    ? evaluator.value(call).negate()
                    : evaluator.value(call))
        .filter(choice -> choice.axes().contains(axis))
        .toList();
  }

  private static boolean isCall(Formula formula, String... names) {
    return formula.kind() == Formula.Kind.CALL && formula.at().is(names);
  }

  /** The expressions and their parts, through the definitions, as far as {@code enter} allows. */
  private List<Formula> reach(Collection<Formula> formulas, Predicate<Formula> enter) {
    List<Formula> found = new ArrayList<>(formulas);
    Set<String> seen = new HashSet<>();
    for (int k = 0; k < found.size(); k++) {
      Formula part = found.get(k);
      if (part.kind() == Formula.Kind.NAME || part.kind() == Formula.Kind.ENTRY) {
        text.find(part.text())
            .filter(statement -> ModelText.isDefinition(statement) && seen.add(part.text()))
            .ifPresent(definition -> found.add(definition.right()));
      } else if (enter.test(part)) {
        found.addAll(part.operands());
      }
    }
    return found;
  }
}
