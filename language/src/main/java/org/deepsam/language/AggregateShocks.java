package org.deepsam.language;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.MarkovChain;

/** A model's independent shocks with states, and the one Markov chain that they make together. */
final class AggregateShocks {
  private static final double MAX_RATE = 365;
  private static final String EXAMPLES =
      """
      Write a shock as one of:
        shock z: sd 0.02, reversion 0.3
        shock z: sd 0.02, reversion 0.3, 7 states
        shock z: states [bad, good], values [0.99, 1.01], rates [[0, 0.5], [0.5, 0]]\
      """;

  private final Source source;
  private final List<Statement> statements;
  private final Map<String, Index> indices = new LinkedHashMap<>();
  private final Axis axis;

  AggregateShocks(ModelText text, Indices reader) {
    source = text.source;
    statements =
        text.all(Statement.Kind.SHOCK).stream().filter(shock -> !BrownianShocks.is(shock)).toList();
    List<String> names = List.of("");
    for (Statement shock : statements) {
      Index index = read(shock, reader);
      indices.put(shock.text(), index);
      if ((long) names.size() * index.size() > MarkovChain.MAX_STATES) {
        throw source.error(
            shock.name(),
            "The shocks have "
                + names.size() * index.size()
                + " states together, and the limit is "
                + MarkovChain.MAX_STATES
                + ". A shock with no count of states is Brownian, and adds none.");
      }
      names =
          names.stream()
              .flatMap(
                  head ->
                      index.axis().labels().stream()
                          .map(label -> head.isEmpty() ? label : head + "-" + label))
              .toList();
    }
    List<String> states = statements.isEmpty() ? List.of("normal") : names;
    axis = new MarkovChain(states, new double[states.size() * states.size()]).axis();
  }

  private Index read(Statement shock, Indices reader) {
    Set<String> given = shock.clauses().keySet();
    String name = shock.text();
    if (given.containsAll(List.of("sd", "reversion", "states"))
        && !shock.has("values")
        && !shock.has("rates")) {
      int count = reader.count(name, shock.clause("states"), 1, MarkovChain.MAX_STATES);
      return new Index(
          new Axis(name, IntStream.rangeClosed(1, count).mapToObj(k -> name + k).toList()),
          name,
          List.of());
    }
    if (!given.containsAll(List.of("states", "rates"))
        || !List.of("states", "rates", "values").containsAll(given)
        || shock.clause("states").kind() != Formula.Kind.LIST) {
      throw source.error(shock.name(), EXAMPLES);
    }
    return new Index(
        Index.labelled(source, name, shock.clause("states").operands()), name, List.of());
  }

  Optional<Index> index(String name) {
    return Optional.ofNullable(indices.get(name));
  }

  private Axis axisOf(Statement shock) {
    return Objects.requireNonNull(indices.get(shock.text())).axis();
  }

  /**
   * By the shock's own states. A mean-reverting one is an Ehrenfest chain, which has the given
   * standard deviation and autocorrelation exactly.
   */
  Tensor levels(Statement shock, Token at, Evaluator evaluator) {
    Axis own = axisOf(shock);
    if (shock.has("values")) {
      return evaluator.table(shock.clause("values"), List.of(own));
    }
    if (!shock.has("sd")) {
      throw source.error(
          at,
          shock.text()
              + " has labels but no values. Compare it, as in "
              + shock.text()
              + " == "
              + own.labels().get(0)
              + ", or add values […] to the shock.");
    }
    int steps = own.size() - 1;
    Tensor levels =
        Tensor.tabulate(own, k -> (2.0 * k - steps) / Math.sqrt(Math.max(1, steps)))
            .times(evaluator.table(shock.clause("sd"), List.of()));
    return shock.has("mean")
        ? levels.plus(evaluator.table(shock.clause("mean"), List.of()))
        : levels;
  }

  /** From each of the shock's states to each other. */
  private Tensor rates(Statement shock, Evaluator evaluator) {
    Axis from = axisOf(shock);
    Axis to = from.alias("next " + from.name());
    int steps = from.size() - 1;
    return shock.has("rates")
        ? evaluator.table(shock.clause("rates"), List.of(from, to))
        : Tensor.tabulate(
                from, to, (k, l) -> l == k + 1 ? (steps - k) / 2.0 : l == k - 1 ? k / 2.0 : 0)
            .times(evaluator.table(shock.clause("reversion"), List.of()));
  }

  /**
   * A tensor over some shocks' own states, as one over the chain's states, or over its next ones.
   */
  Tensor overChain(Tensor byOwnStates, Axis chain) {
    Tensor result = byOwnStates;
    for (Statement shock : statements) {
      Axis own = axisOf(shock);
      if (result.axes().contains(own)) {
        Tensor isOwn =
            Tensor.tabulate(own, chain, (k, state) -> k == ownState(shock, state) ? 1 : 0);
        result = Conditions.choose(isOwn, result, Tensor.of(0)).sum(own);
      }
    }
    return result;
  }

  /** The last shock changes fastest along the chain. */
  private int ownState(Statement shock, int state) {
    return state
        / statements.stream()
            .skip(statements.indexOf(shock) + 1L)
            .mapToInt(later -> axisOf(later).size())
            .reduce(1, (a, b) -> a * b)
        % axisOf(shock).size();
  }

  /** One where a switch from a state to the next changes any of the named shocks. */
  Tensor changes(List<String> names, Axis next) {
    List<Statement> named =
        statements.stream().filter(shock -> names.contains(shock.text())).toList();
    return Tensor.tabulate(
        axis,
        next,
        (from, to) ->
            named.stream().anyMatch(shock -> ownState(shock, from) != ownState(shock, to)) ? 1 : 0);
  }

  boolean isEmpty() {
    return statements.isEmpty();
  }

  Axis axis() {
    return axis;
  }

  /** At the evaluator's parameters, which are constants. */
  MarkovChain chain(Evaluator evaluator) {
    int n = axis.size();
    double[] all = new double[n * n];
    int[][] own =
        statements.stream()
            .map(shock -> IntStream.range(0, n).map(state -> ownState(shock, state)).toArray())
            .toArray(int[][]::new);
    for (int s = 0; s < own.length; s++) {
      Statement shock = statements.get(s);
      int size = axisOf(shock).size();
      double[] rates = checked(shock, Node.of(rates(shock, evaluator)).values(), size);
      for (int e = 0; e < all.length; e++) {
        int from = e / n;
        int to = e % n;
        if (own[s][from] != own[s][to]
            && Arrays.stream(own).filter(states -> states[from] != states[to]).count() == 1) {
          all[e] = rates[own[s][from] * size + own[s][to]];
        }
      }
    }
    return new MarkovChain(axis.labels(), all);
  }

  private double[] checked(Statement shock, double[] rates, int size) {
    Token at = shock.clause(shock.has("rates") ? "rates" : "reversion").at();
    for (int row = 0; row < size; row++) {
      double[] own = Arrays.copyOfRange(rates, row * size, (row + 1) * size);
      double diagonal = own[row];
      own[row] = 0;
      if (!Arrays.stream(own).allMatch(rate -> rate >= 0 && rate <= MAX_RATE)) {
        throw source.error(
            at, "Each rate of switching must be from 0 to " + Text.exact(MAX_RATE) + " a year.");
      }
      if (diagonal != 0 && !(Math.abs(diagonal + Arrays.stream(own).sum()) <= -1e-9 * diagonal)) {
        throw source.error(
            at,
            "These are yearly rates, not probabilities, so the diagonal must be 0, or minus the sum"
                + " of the rest of its row.");
      }
    }
    return rates;
  }

  /** Each state's rate of exit at the evaluator's parameters, over that of the chain. */
  Tensor speed(Evaluator evaluator, MarkovChain chain) {
    Tensor exits = Tensor.tabulate(axis, state -> chain.exitRate(state) > 0 ? 0 : 1);
    for (Statement shock : statements) {
      Axis own = axisOf(shock);
      Axis to = own.alias("next " + own.name());
      exits =
          exits.plus(
              shock.has("rates")
                  ? overChain(
                      rates(shock, evaluator)
                          .times(Tensor.tabulate(own, to, (k, l) -> k == l ? 0 : 1))
                          .sum(to),
                      axis)
                  : evaluator
                      .table(shock.clause("reversion"), List.of())
                      .times((own.size() - 1) / 2.0));
    }
    return exits.over(
        Tensor.tabulate(axis, state -> chain.exitRate(state) > 0 ? chain.exitRate(state) : 1));
  }
}
