package org.deepsam.language;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;

/** What a model offers to be observed, and what it says must hold. */
final class Reports {
  private Reports() {}

  static void add(Evaluator evaluator, Equations equations) {
    addSeries(evaluator, equations);
    addConditions(evaluator, equations);
    ModelText text = evaluator.scope.text;
    text.all(Kind.DISTRIBUTION)
        .forEach(
            distribution ->
                equations.requireNonNegative(
                    distribution.text(), evaluator.named(distribution.name())));
    for (Statement requirement : text.all(Kind.REQUIRE)) {
      Formula condition = requirement.right();
      if (!condition.isOperator(">", ">=", "<", "<=")) {
        throw text.source.error(
            condition.at(),
            "A requirement is an inequality, as in: " + StatementParser.example(Kind.REQUIRE));
      }
      Tensor margin =
          evaluator.value(condition.operand(0)).minus(evaluator.value(condition.operand(1)));
      String name = "margin in \"require " + requirement.text() + " …\"";
      while (equations.nonNegative().containsKey(name)) {
        name += " ";
      }
      equations.requireNonNegative(name, condition.at().is(">", ">=") ? margin : margin.negate());
    }
    totals(text)
        .forEach(
            (name, statement) ->
                equations.conserve(
                    name,
                    statement.has("total")
                        ? evaluator
                            .named(statement.name())
                            .sum()
                            .minus(evaluator.table(statement.clause("total"), List.of()))
                        : evaluator.value(statement.right())));
  }

  /** The statements that claim a conserved total, by the name that messages give it. */
  static Map<String, Statement> totals(ModelText text) {
    Map<String, Statement> totals = new LinkedHashMap<>();
    text.all(Kind.DISTRIBUTION).stream()
        .filter(distribution -> distribution.has("total"))
        .forEach(distribution -> totals.put("the total of " + distribution.text(), distribution));
    text.all(Kind.CONSERVE)
        .forEach(statement -> totals.put("total " + (totals.size() + 1), statement));
    return totals;
  }

  /** The unknowns and the calibrated parameters are details, unless they are observed. */
  private static void addSeries(Evaluator evaluator, Equations equations) {
    ModelText text = evaluator.scope.text;
    Set<String> offered = new HashSet<>();
    for (Statement statement : text.all(Kind.OBSERVE, Kind.DETAIL)) {
      if (!statement.has("=") && !statement.subscripts().isEmpty()) {
        throw text.source.error(
            statement.name(),
            "Leave the brackets out, or give an entry a name, as in: observe x = "
                + statement.text()
                + "[…].");
      }
      Tensor series = evaluator.named(statement.name());
      if (!offered.add(statement.text()) || !isPlain(statement.text())) {
        throw text.source.error(
            statement.name(),
            "A series is listed once, and its name is a letter followed by unaccented letters,"
                + " digits or _.");
      }
      if (statement.kind() == Kind.OBSERVE && series.axes().size() > 1) {
        throw text.source.error(
            statement.name(),
            statement.text()
                + " is over "
                + Scope.show(series.axes())
                + ", but an observable has one index at most. Sum over the others, or list it with"
                + " the word detail.");
      }
      if (statement.kind() == Kind.OBSERVE) {
        equations.observe(statement.text(), series);
      } else {
        equations.detail(statement.text(), series);
      }
    }
    if (equations.observables().isEmpty()) {
      throw text.source.error(
          "nothing is observed. Add a line such as: " + StatementParser.example(Kind.OBSERVE));
    }
    text.all(Kind.VALUE, Kind.DISTRIBUTION, Kind.STATE, Kind.PRICE, Kind.CALIBRATE).stream()
        .filter(unknown -> isPlain(unknown.text()) && !offered.contains(unknown.text()))
        .forEach(unknown -> equations.detail(unknown.text(), evaluator.named(unknown.name())));
  }

  /**
   * The search reads both sides of each condition as details. Once it has ended, they would only
   * clutter the output.
   */
  private static void addConditions(Evaluator evaluator, Equations equations) {
    List<Statement> lines = evaluator.scope.text.all(Kind.CALIBRATE);
    for (int k = 0; k < lines.size() && evaluator.scope.calibrated.values().isEmpty(); k++) {
      Formula gap = lines.get(k).right();
      boolean twoSided = gap.isOperator("-") && gap.operands().size() == 2;
      equations.detail(
          CalibrationSearch.side(k, 0),
          evaluator.table(twoSided ? gap.operand(0) : gap, List.of()));
      equations.detail(
          CalibrationSearch.side(k, 1),
          twoSided ? evaluator.table(gap.operand(1), List.of()) : Tensor.of(0));
    }
  }

  private static boolean isPlain(String name) {
    return name.matches("[A-Za-z]\\w*");
  }
}
