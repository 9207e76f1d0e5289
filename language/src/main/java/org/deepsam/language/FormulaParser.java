package org.deepsam.language;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.deepsam.common.BadInputException;

/** Reads tokens in order, and expressions by precedence climbing. */
final class FormulaParser {
  /** From the loosest to the tightest. Signs and powers bind tighter still. */
  private static final List<List<String>> LEVELS =
      List.of(
          List.of("or"),
          List.of("and"),
          List.of("<", ">", "<=", ">=", "==", "!="),
          List.of("+", "-"),
          List.of("*", "/"));

  private static final int COMPARISONS = 2;
  private static final int MAX_NESTING = 50;

  private final Source source;
  private final List<Token> tokens;
  private int position;
  private int brackets;
  private int operators;

  FormulaParser(Source source, List<Token> tokens) {
    this.source = source;
    this.tokens = tokens;
  }

  boolean hasMore() {
    return position < tokens.size();
  }

  Token peek(int ahead) {
    return tokens.get(Math.min(position + ahead, tokens.size() - 1));
  }

  Token next() {
    return tokens.get(position++);
  }

  boolean take(String... options) {
    boolean found = peek(0).is(options);
    position += found ? 1 : 0;
    return found;
  }

  void expect(String symbol, String example) {
    if (!take(symbol)) {
      throw unexpected('"' + symbol + '"', example);
    }
  }

  Token name(String example) {
    if (peek(0).kind() != Token.Kind.NAME) {
      throw unexpected("a name", example);
    }
    return next();
  }

  /** The example, if there is one, is a statement of the kind that is being read. */
  BadInputException unexpected(String wanted, String example) {
    Token found = peek(0);
    Token before = tokens.get(Math.max(0, position - 1));
    if (found.kind() == Token.Kind.NUMBER
        && before.is(",")
        && position > 1
        && tokens.get(position - 2).kind() == Token.Kind.NUMBER) {
      return source.error(before, "Write decimals with a point, as in 0.05.");
    }
    int first = position;
    while (first > 0 && tokens.get(first - 1).kind() != Token.Kind.END) {
      first--;
    }
    return source.error(
        found,
        "Expected "
            + wanted
            + ", but found "
            + found
            + "."
            + (example.isEmpty() ? "" : " An example is: " + example)
            + (tokens.get(first).line() < found.line()
                ? " (This statement began on line " + tokens.get(first).line() + ".)"
                : ""));
  }

  Formula formula() {
    return atLevel(0);
  }

  private Formula atLevel(int level) {
    if (level == LEVELS.size()) {
      return signed();
    }
    if (level == COMPARISONS && peek(0).is("not")) {
      return Formula.of(Formula.Kind.OPERATOR, next(), nested(() -> atLevel(level)));
    }
    Formula left = atLevel(level + 1);
    String[] operators = LEVELS.get(level).toArray(String[]::new);
    for (int count = 0; peek(0).is(operators); count++) {
      if (level == COMPARISONS && count > 0) {
        throw source.error(peek(0), "Join two comparisons with and, as in 0 < x and x < 1.");
      }
      left = Formula.of(Formula.Kind.OPERATOR, next(), left, atLevel(level + 1));
    }
    return left;
  }

  /** −x^2 is −(x^2), and x^y^z is x^(y^z). */
  private Formula signed() {
    if (peek(0).is("-", "+")) {
      return Formula.of(Formula.Kind.OPERATOR, next(), nested(this::signed));
    }
    Formula base = primary();
    return peek(0).is("^")
        ? Formula.of(Formula.Kind.OPERATOR, next(), base, nested(this::signed))
        : base;
  }

  /** Signs and powers are counted apart from brackets, whose limit is the one that people meet. */
  private Formula nested(Supplier<Formula> inner) {
    requireWithinLimit(++operators, 2 * MAX_NESTING);
    Formula formula = inner.get();
    operators--;
    return formula;
  }

  private Formula inBrackets() {
    requireWithinLimit(++brackets, MAX_NESTING);
    Formula formula = formula();
    brackets--;
    return formula;
  }

  private void requireWithinLimit(int depth, int limit) {
    if (depth > limit) {
      throw source.error(
          peek(0), "This is nested more than " + limit + " deep, which is the limit.");
    }
  }

  private Formula primary() {
    Token token = peek(0);
    if (token.is("(")) {
      List<Formula> inner = bracketed();
      if (inner.size() > 1) {
        throw source.error(
            token,
            "Round brackets hold one expression. Write a list in square ones, and decimals with a"
                + " point.");
      }
      return inner.get(0);
    }
    if (token.is("[")) {
      return new Formula(Formula.Kind.LIST, token, bracketed());
    }
    return switch (token.kind()) {
      case NUMBER -> Formula.of(Formula.Kind.NUMBER, next());
      case QUOTED -> Formula.of(Formula.Kind.FILE, next());
      case NAME ->
          peek(1).is("(", "[")
              ? new Formula(
                  peek(1).is("(") ? Formula.Kind.CALL : Formula.Kind.ENTRY, next(), bracketed())
              : Formula.of(Formula.Kind.NAME, next());
      default -> throw unexpected("a number, a name or a bracket", "");
    };
  }

  /** The expressions between the next token, which is a bracket, and its partner. */
  List<Formula> bracketed() {
    Token opening = next();
    String closing = opening.is("(") ? ")" : "]";
    List<Formula> entries = new ArrayList<>();
    do {
      entries.add(inBrackets());
    } while (take(",") && !peek(0).is(closing));
    if (take(closing)) {
      return entries;
    }
    if (peek(0).kind() == Token.Kind.END || peek(0).line() > peek(-1).line()) {
      throw source.error(opening, "This bracket is not closed.");
    }
    throw unexpected("an operator such as *, a comma or \"" + closing + '"', "");
  }
}
