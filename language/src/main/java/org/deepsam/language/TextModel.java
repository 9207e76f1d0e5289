package org.deepsam.language;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigValueFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.economy.Limits;
import org.deepsam.solver.economy.WrittenModel;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;

/** A model that was written as text. */
public final class TextModel implements WrittenModel, Limits.Source {
  /** Of the values, and of the distributions. */
  static final int MAX_UNKNOWNS = 100_000;

  private final Scope scope;
  private final ModelText text;
  private final Members values;
  private final Members cells;
  private final Members prices;
  private final MarkovChain chain;
  private final boolean hasFreeRates;
  private final Map<String, Tensor> guesses = new HashMap<>();

  TextModel(Scope scope) {
    this.scope = scope;
    text = scope.text;
    values = new Members(scope, text.all(Kind.VALUE));
    cells = new Members(scope, text.all(Kind.DISTRIBUTION, Kind.STATE));
    prices = new Members(scope, text.all(Kind.PRICE));
    if (values.members.isEmpty()) {
      throw scope.source.error("a model needs at least one value, as in \"value S guess 0.1\"");
    }

    chain = chainAt(Map.of());
    // Every free parameter must be tried, since movesRates also refuses some.
    hasFreeRates =
        scope.parameters.values().stream()
                .filter(parameter -> scope.isFree(parameter.name()))
                .filter(this::movesRates)
                .count()
            > 0;
    Guesses guessed = new Guesses(scope);
    text.all(Kind.VALUE, Kind.DISTRIBUTION, Kind.STATE, Kind.PRICE)
        .forEach(unknown -> guesses.put(unknown.text(), guessed.of(unknown)));
    BrownianShocks.check(scope, guessed.evaluator());
  }

  /** A new comment or folder then redoes nothing. */
  @Override
  public Config definition(Config read) {
    String key = TextModelProvider.MEANING + ".tables";
    List<Map<String, Object>> tables =
        read.getConfigList(key).stream()
            .map(table -> table.getString("file"))
            .map(
                file ->
                    Map.<String, Object>of(
                        "file",
                        file,
                        "rows",
                        Objects.requireNonNull(scope.tables.get(file)).meaning()))
            .toList();
    return read.withoutPath(TextModelProvider.FILE)
        .withValue(key, ConfigValueFactory.fromIterable(tables))
        .withValue("model", ConfigValueFactory.fromAnyRef(new TextModelProvider().name()));
  }

  private MarkovChain chainAt(Map<String, Double> moved) {
    return scope.shocks().chain(new Evaluator(scope, Binding.ofParameters(scope, moved)));
  }

  /**
   * All draws share one sequence of states, so a free parameter may change how long each lasts and
   * nothing else.
   */
  private boolean movesRates(Parameter free) {
    MarkovChain other =
        chainAt(Map.of(free.name(), free.value() == 0 ? 1e-3 : 0.999 * free.value()));
    boolean moves = false;
    for (int from = 0; from < chain.size(); from++) {
      double before = chain.exitRate(from);
      double after = other.exitRate(from);
      moves |= before != after;
      for (int to = 0; to < chain.size(); to++) {
        if ((before == 0) != (after == 0)
            || Math.abs(chain.rate(from, to) * after - other.rate(from, to) * before)
                > 1e-9 * before * after) {
          throw scope.source.error(
              text.find(free.name()).orElseThrow().name(),
              free.name()
                  + " cannot be free, because it changes the odds of where a switch of state leads,"
                  + " or is zero. A speed can be estimated if it scales all the rates out of a"
                  + " state, so several shocks must share one.");
        }
      }
    }
    return moves;
  }

  @Override
  public MarkovChain states() {
    return chain;
  }

  private Tensor guess(Members unknowns) {
    return unknowns.join(List.of(), member -> Objects.requireNonNull(guesses.get(member.text())));
  }

  @Override
  public Tensor guessValues() {
    return guess(values);
  }

  @Override
  public Tensor guessDistribution() {
    return hasCells() ? guess(cells) : Tensor.of(0);
  }

  @Override
  public boolean hasCells() {
    return !cells.members.isEmpty();
  }

  @Override
  public Optional<Tensor> guessPrices() {
    return prices.members.isEmpty() ? Optional.empty() : Optional.of(guess(prices));
  }

  private Evaluator evaluatorAt(Point at) {
    return new Evaluator(
        scope,
        new Binding(
            at::parameter,
            (unknown, usedAt) ->
                switch (unknown.kind()) {
                  case VALUE -> values.part(at.values(), unknown);
                  case SHOCK -> BrownianShocks.level(scope, unknown, at);
                  case PRICE -> prices.part(at.prices(), unknown);
                  default -> cells.part(at.distribution(), unknown);
                },
            (byState, usedAt) -> at.current(byState)));
  }

  @Override
  public Limits limits(Point at) {
    return GridEnds.of(evaluatorAt(at));
  }

  @Override
  public Equations equations(Point at) {
    Evaluator evaluator = evaluatorAt(at);
    text.all(Kind.SHOCK).stream()
        .filter(BrownianShocks::is)
        .forEach(shock -> evaluator.named(shock.name()));
    // In the file's order, so that the first mistake is the one reported, even in what nothing
    // uses.
    text.all(Kind.DEFINITION, Kind.OBSERVE, Kind.DETAIL).stream()
        .filter(statement -> statement.has("=") && !text.needsUpwind(statement.right()))
        .forEach(statement -> evaluator.named(statement.name()));
    Transitions transitions = new Transitions(evaluator);
    Equations equations =
        new Equations(
            laws(evaluator, transitions, values, Kind.FLOW),
            byMember(Kind.DRIFT, cells).isEmpty() && !hasCells()
                ? at.distribution().negate()
                : laws(evaluator, transitions, cells, Kind.DRIFT));
    Map<String, Statement> volatilities = byMember(Kind.VOLATILITY, cells);
    for (Statement state :
        cells.members.stream().filter(member -> volatilities.containsKey(member.text())).toList()) {
      Node sizes =
          Node.of(
              evaluator.table(
                  Objects.requireNonNull(volatilities.get(state.text())).right(),
                  scope.axes(state)));
      IntStream.range(0, sizes.size())
          .forEach(
              e ->
                  equations.volatility(cells.offset(state) + e, sizes.slice(e, 1).over(List.of())));
    }
    for (Statement price : prices.members) {
      if (!price.has("clears")) {
        throw scope.source.error(
            price.name(), "A price needs a market, as in: " + StatementParser.example(Kind.PRICE));
      }
      equations.clearMarket(
          price.text(), evaluator.table(price.clause("clears"), scope.axes(price)));
    }
    if (hasFreeRates) {
      equations.switchingSpeed(scope.shocks().speed(evaluator, chain));
    }
    addSwitch(at, evaluator, equations);
    transitions.requireFeasible(equations);
    Reports.add(evaluator, equations);

    return equations;
  }

  /** Each member's statement of a kind, which must be about a member, and be its only one. */
  private Map<String, Statement> byMember(Kind kind, Members unknowns) {
    Map<String, Statement> stated = new HashMap<>();
    for (Statement statement : text.all(kind)) {
      Statement member =
          unknowns.equals(values)
              ? text.require(statement.name(), Kind.VALUE)
              : text.require(statement.name(), Kind.DISTRIBUTION, Kind.STATE);
      List<String> written = statement.subscripts().stream().map(Formula::text).toList();
      if (!written.isEmpty()
          && !written.equals(member.subscripts().stream().map(Formula::text).toList())) {
        throw scope.source.error(
            statement.subscripts().get(0).at(),
            "One equation serves all of "
                + member.text()
                + Scope.show(scope.axes(member))
                + ". For entries that differ, write a list on the right, or conditions such as (h"
                + " == ill).");
      }
      Statement earlier = stated.put(member.text(), statement);
      if (earlier != null) {
        throw scope.source.error(
            statement.name(), "This is already given on line " + earlier.name().line() + ".");
      }
    }
    return stated;
  }

  private Tensor laws(Evaluator evaluator, Transitions transitions, Members unknowns, Kind kind) {
    Map<String, Statement> stated = byMember(kind, unknowns);
    return unknowns.join(
        List.of(),
        member -> {
          Statement law = stated.get(member.text());
          if (law == null && (kind == Kind.FLOW || transitions.of(member).isEmpty())) {
            throw scope.source.error(
                member.name(),
                member.text()
                    + " has no equation. Add one: "
                    + kind.word()
                    + " "
                    + member.text()
                    + " = …");
          }
          Tensor own =
              law == null ? Tensor.of(0) : evaluator.table(law.right(), scope.axes(member));
          return transitions.of(member).map(own::plus).orElse(own);
        });
  }

  private void addSwitch(Point at, Evaluator evaluator, Equations equations) {
    Map<String, Statement> stated = byMember(Kind.AT_SWITCH, cells);
    if (!stated.isEmpty() && scope.shocks().isEmpty() && !text.all(Kind.SHOCK).isEmpty()) {
      throw scope.source.error(
          text.all(Kind.AT_SWITCH).get(0).name(),
          "This would never happen, because no shock has states to switch between. Give one some,"
              + " as in: "
              + StatementParser.example(Kind.SHOCK)
              + ", 7 states");
    }
    if (!stated.isEmpty()) {
      equations.atSwitch(
          cells.join(
              List.of(chain.nextAxis()),
              member -> {
                Statement jump = stated.get(member.text());
                Tensor before = evaluator.named(member.name());
                if (jump == null) {
                  return before;
                }
                Tensor after =
                    evaluator.fit(
                        evaluator.afterSwitch(jump.right()),
                        Stream.concat(Stream.of(chain.nextAxis()), scope.axes(member).stream())
                            .toList(),
                        jump.name());
                List<String> named =
                    jump.right().parts().stream()
                        .filter(part -> part.kind() == Formula.Kind.CALL && part.at().is("next"))
                        .map(part -> part.operand(0).text())
                        .toList();
                // A switch of another shock leaves next(z) as z, and must not repeat z's jump.
                return named.isEmpty()
                    ? after
                    : before.plus(
                        after
                            .minus(before)
                            .times(at.current(scope.shocks().changes(named, chain.nextAxis()))));
              }));
    }
  }

  @Override
  public String equationName(int position) {
    int firstPrice = (int) values.size();
    int firstCell = firstPrice + (int) prices.size();
    if (position >= firstCell && !hasCells()) {
      return "the drift";
    }
    if (position < firstPrice) {
      return equationName(Kind.FLOW, values.locate(position));
    }
    return position < firstCell
        ? equationName(Kind.PRICE, prices.locate(position - firstPrice))
        : equationName(Kind.DRIFT, cells.locate(position - firstCell));
  }

  private String equationName(Kind kind, Map.Entry<Statement, String> found) {
    Statement law =
        text.all(kind).stream()
            .filter(one -> one.text().equals(found.getKey().text()))
            .findFirst()
            .orElse(found.getKey());
    return "the "
        + (kind == Kind.PRICE ? "market" : kind.word())
        + " of "
        + found.getValue()
        + " ("
        + scope.source.name()
        + ", line "
        + law.name().line()
        + ")";
  }

  /** An error at the statement that claims the conserved total with the given name. */
  public BadInputException errorAtTotal(String name, String problem) {
    return scope.source.error(
        Objects.requireNonNull(Reports.totals(text).get(name)).name(), problem);
  }

  public BadInputException errorAtDistribution(String problem) {
    return scope.source.error(cells.members.get(0).name(), problem);
  }

  ModelText text() {
    return text;
  }
}
