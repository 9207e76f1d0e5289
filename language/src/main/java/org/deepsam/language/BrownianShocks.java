package org.deepsam.language;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import org.deepsam.common.Text;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Point;

/** A model's Ornstein-Uhlenbeck shocks, and the volatilities of its states. */
final class BrownianShocks {
  private BrownianShocks() {}

  /** A shock with no count of states. */
  static boolean is(Statement statement) {
    return statement.kind() == Kind.SHOCK
        && statement.has("sd")
        && statement.has("reversion")
        && List.of("sd", "reversion", "mean").containsAll(statement.clauses().keySet());
  }

  /** Refuses a name that is used as if it had states, but has none. */
  static void refuse(ModelText text, Token name) {
    if (text.find(name.text()).filter(BrownianShocks::is).isPresent()) {
      throw text.source.error(
          name,
          name.text()
              + " is a Brownian shock, so it has no states and never switches. Use its value, as in"
              + " "
              + name.text()
              + " < 0, or give it states, as in: "
              + StatementParser.example(Kind.SHOCK)
              + ", 7 states");
    }
  }

  /** At the configured parameters, and the guesses. */
  static void check(Scope scope, Evaluator atGuess) {
    Evaluator fixed = new Evaluator(scope, Binding.ofParameters(scope, Map.of()));
    int motions = 0;
    for (Statement statement : scope.text.all(Kind.SHOCK, Kind.VOLATILITY)) {
      if (is(statement)) {
        require(
            fixed,
            statement.clause("sd"),
            List.of(),
            size -> size >= 0,
            "A standard deviation cannot be negative.");
        require(
            fixed,
            statement.clause("reversion"),
            List.of(),
            speed -> speed > 0 && speed <= Diffusion.MAX_REVERSION,
            "The reversion must be above 0, and at most "
                + Text.exact(Diffusion.MAX_REVERSION)
                + " a year.");
        motions++;
      } else if (statement.kind() == Kind.VOLATILITY) {
        List<Axis> axes = scope.axes(scope.text.require(statement.name(), Kind.STATE));
        require(
            atGuess,
            statement.right(),
            axes,
            size -> size >= 0,
            "A volatility cannot be negative, and this one is, at the guesses.");
        motions += Shapes.size(axes);
      }
      if (motions > Diffusion.MAX_MOTIONS) {
        throw scope.source.error(
            statement.name(),
            "A model may have at most "
                + Diffusion.MAX_MOTIONS
                + " Brownian motions: one for each shock without states, and one for each entry"
                + " with a volatility.");
      }
    }
  }

  private static void require(
      Evaluator evaluator,
      Formula formula,
      List<Axis> axes,
      DoublePredicate holds,
      String problem) {
    if (!Arrays.stream(Node.of(evaluator.table(formula, axes)).values()).allMatch(holds)) {
      throw evaluator.scope.source.error(formula.at(), problem);
    }
  }

  /** The evaluator knows parameters alone. */
  static Tensor mean(Statement shock, Evaluator parameters) {
    return shock.has("mean") ? parameters.table(shock.clause("mean"), List.of()) : Tensor.of(0);
  }

  static Tensor level(Scope scope, Statement shock, Point at) {
    Evaluator parameters = new Evaluator(scope, Binding.ofParameters(scope, at::parameter));
    return at.shock(
            shock.text(),
            parameters.table(shock.clause("sd"), List.of()),
            parameters.table(shock.clause("reversion"), List.of()))
        .plus(mean(shock, parameters));
  }
}
