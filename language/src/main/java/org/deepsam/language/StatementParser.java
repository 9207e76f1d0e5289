package org.deepsam.language;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.deepsam.common.Text;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.model.Range;

/** Reads the statements of a model file. */
final class StatementParser {
  private final Source source;
  private final FormulaParser in;
  private final List<Statement> statements = new ArrayList<>();

  private StatementParser(Source source, List<Token> tokens) {
    this.source = source;
    in = new FormulaParser(source, tokens);
  }

  static List<Statement> parse(Source source, List<Token> tokens) {
    StatementParser parser = new StatementParser(source, tokens);
    while (parser.in.hasMore()) {
      parser.statement();
    }
    return parser.statements;
  }

  static String example(Kind kind) {
    return switch (kind) {
      case PARAMETER -> "parameter r = 0.05, beta = 0.5 in (0, 1)";
      case INDEX -> "index a = grid(0, 30, 61)";
      case SHOCK -> "shock z: sd 0.02, reversion 0.3";
      case VALUE -> "value V[a, l] guess 1";
      case DISTRIBUTION -> "distribution g[a, l] total 1 guess exp(-a)";
      case STATE -> "state K guess 3";
      case PRICE -> "price r guess 0.01 clears sum(a * g) = 0";
      case FLOW -> "flow S = p - b - (r + s) * S";
      case DRIFT -> "drift u = s * (1 - u) - f * u";
      case VOLATILITY -> "volatility K = sigma * K";
      case MOVE -> "move a: drift saving";
      case JUMP -> "jump h: from ill to immune at rate gamma";
      case EXIT -> "exit: at rate delta";
      case STOP -> "stop: value 0";
      case CALIBRATE -> "calibrate rho: sum(a * g) = 4";
      case ENTRY -> "entry: at rate delta * (a == 0)";
      case OBSERVE, DETAIL -> kind.word() + " u, v = theta * u";
      case REQUIRE -> "require c >= 0";
      case CONSERVE -> "conserve sum(g) + u = 1";
      case AT_SWITCH -> "at switch g = g * (1 - 0.1 * (next(z) == bad))";
      case DEFINITION -> "theta = v / u";
    };
  }

  private static List<String> clauseWords(Kind kind) {
    return switch (kind) {
      case SHOCK -> List.of("sd", "reversion", "mean", "states", "values", "rates");
      case VALUE, STATE -> List.of("guess");
      case DISTRIBUTION -> List.of("guess", "total");
      case PRICE -> List.of("guess", "clears");
      case MOVE -> List.of("drift", "up", "down", "variance");
      case JUMP -> List.of("from", "to", "rate");
      case EXIT -> List.of("rate", "value");
      case STOP -> List.of("value");
      default -> List.of("rate");
    };
  }

  private void statement() {
    Token first = in.peek(0);
    Kind kind = kind();
    do {
      statements.add(one(kind, first));
    } while (List.of(Kind.PARAMETER, Kind.OBSERVE, Kind.DETAIL, Kind.REQUIRE).contains(kind)
        && in.take(","));
    if (in.peek(0).is(")", "]")) {
      throw source.error(in.peek(0), "This bracket was never opened.");
    }
    if (in.peek(0).kind() != Token.Kind.END) {
      in.take(",");
      throw in.unexpected("an operator such as *, or the end of the line", "");
    }
    in.next();
  }

  /** A word that begins a statement may also be a name, which = or [ then follows. */
  private Kind kind() {
    if (in.peek(0).kind() == Token.Kind.NAME && (in.peek(1).is("=", "[") || in.take("table"))) {
      return Kind.DEFINITION;
    }
    Token word = in.name(example(Kind.DEFINITION));
    String words = word.is("at") && in.take("switch") ? "at switch" : word.text();
    List<String> known =
        Arrays.stream(Kind.values())
            .filter(kind -> kind != Kind.DEFINITION)
            .map(Kind::word)
            .toList();
    if (!known.contains(words)) {
      throw source.error(
          word,
          "A statement is a definition, as in "
              + word.text()
              + " = …, or begins with a keyword. "
              + Text.suggest(words, known));
    }
    return Kind.valueOf(words.toUpperCase(Locale.ROOT).replace(' ', '_'));
  }

  private Statement one(Kind kind, Token first) {
    String example = example(kind);
    Map<String, Formula> clauses = new LinkedHashMap<>();
    if ((kind == Kind.OBSERVE || kind == Kind.DETAIL) && in.peek(1).is("(")) {
      Formula call = in.formula();
      String name =
          call.parts().stream()
              .filter(part -> part.operands().isEmpty())
              .map(part -> part.text().replaceAll("\\W", "_"))
              .collect(Collectors.joining("_", call.text() + "_", ""));
      if (call.kind() != Formula.Kind.CALL) {
        throw source.error(call.at(), "Give this expression a name, as in: " + example);
      }
      return new Statement(
          kind,
          new Token(Token.Kind.NAME, name, call.at().line(), call.at().column()),
          List.of(),
          List.of(),
          Map.of("=", call),
          Range.ANY);
    }
    Token name =
        List.of(Kind.EXIT, Kind.ENTRY).contains(kind)
                || (kind == Kind.STOP
                    && !(in.peek(0).kind() == Token.Kind.NAME && !in.peek(0).is("for", "value")))
            ? first
            : List.of(Kind.REQUIRE, Kind.CONSERVE).contains(kind) ? in.peek(0) : in.name(example);
    boolean subscripted =
        !List.of(
                Kind.REQUIRE,
                Kind.CONSERVE,
                Kind.PARAMETER,
                Kind.INDEX,
                Kind.SHOCK,
                Kind.MOVE,
                Kind.JUMP,
                Kind.EXIT,
                Kind.STOP,
                Kind.CALIBRATE,
                Kind.ENTRY)
            .contains(kind);
    List<Formula> subscripts = subscripted && in.peek(0).is("[") ? in.bracketed() : List.of();
    List<Token> targets = new ArrayList<>();
    switch (kind) {
      case REQUIRE -> clauses.put("=", in.formula());
      case CONSERVE -> clauses.put("=", equality());
      case CALIBRATE -> {
        in.expect(":", example);
        clauses.put("=", equality());
      }
      case OBSERVE, DETAIL -> {
        if (in.take("=")) {
          clauses.put("=", in.formula());
        } else if (!in.peek(0).is(",") && in.peek(0).kind() != Token.Kind.END) {
          throw in.unexpected("= or a comma, since an expression needs a name", example);
        }
      }
      case MOVE, JUMP, EXIT, STOP, ENTRY -> {
        for (boolean more = in.take("for"); more; more = in.take(",")) {
          targets.add(in.name(kind.word() + " … for V, g: …"));
        }
        clauses(kind, clauses);
        if (kind == Kind.STOP) {
          clauses.put(
              "=",
              Objects.requireNonNullElse(
                  clauses.remove("value"),
                  Formula.of(
                      Formula.Kind.NUMBER,
                      new Token(Token.Kind.NUMBER, "0", name.line(), name.column()))));
        }
      }
      case SHOCK, VALUE, DISTRIBUTION, STATE, PRICE -> clauses(kind, clauses);
      case INDEX -> {
        in.expect("=", example);
        clauses.put("=", in.formula());
        if (in.peek(0).is(",") && in.peek(1).is("limits")) {
          in.next();
        }
        if (in.take("limits")) {
          if (!in.peek(0).is("lower", "upper", "both", "none")) {
            throw in.unexpected("lower, upper, both or none", example + ", limits both");
          }
          clauses.put("limits", Formula.of(Formula.Kind.NAME, in.next()));
        }
      }
      default -> {
        in.expect("=", example);
        clauses.put("=", in.formula());
      }
    }
    return new Statement(
        kind,
        name,
        subscripts,
        targets,
        clauses,
        kind == Kind.PARAMETER && in.take("in") ? range() : Range.ANY);
  }

  private void clauses(Kind kind, Map<String, Formula> clauses) {
    List<String> words = clauseWords(kind);
    in.take(":");
    while (in.peek(0).kind() != Token.Kind.END) {
      if (in.peek(1).is("rate")) {
        in.take("at");
      }
      Token word = in.peek(0);
      boolean count =
          kind == Kind.SHOCK && word.kind() == Token.Kind.NUMBER && in.peek(1).is("states");
      if (!count && !word.is(words.toArray(String[]::new))) {
        throw in.unexpected(
            (clauses.isEmpty() ? "" : "an operator or ") + "one of " + String.join(", ", words),
            example(kind));
      }
      in.next();
      Formula value =
          count
              ? Formula.of(Formula.Kind.NUMBER, word)
              : word.is("clears") ? equality() : in.formula();
      if (clauses.put(count ? in.next().text() : word.text(), value) != null) {
        throw source.error(word, "This is given twice.");
      }
      in.take(",");
    }
  }

  /** The left side less the right, which may be left out if it is zero. */
  private Formula equality() {
    Formula left = in.formula();
    if (left.isOperator("==")) {
      return new Formula(Formula.Kind.OPERATOR, minus(left.at()), left.operands());
    }
    return in.peek(0).is("=")
        ? Formula.of(Formula.Kind.OPERATOR, minus(in.next()), left, in.formula())
        : left;
  }

  private static Token minus(Token at) {
    return new Token(Token.Kind.SYMBOL, "-", at.line(), at.column());
  }

  private Range range() {
    String example = example(Kind.PARAMETER);
    Token opening = in.peek(0);
    if (!in.take("(", "[")) {
      throw in.unexpected("a range", example);
    }
    double low = end();
    in.expect(",", example);
    double high = end();
    boolean closed = in.peek(0).is("]");
    if (!in.take(")", "]")) {
      throw in.unexpected("the end of the range", example);
    }
    return new Range(
        low, opening.is("[") && Double.isFinite(low), high, closed && Double.isFinite(high));
  }

  private double end() {
    int sign = in.take("-") ? -1 : 1;
    if (in.take("inf", "Inf", "infinity")) {
      return sign * Double.POSITIVE_INFINITY;
    }
    if (in.peek(0).kind() != Token.Kind.NUMBER) {
      throw in.unexpected("a number or inf", example(Kind.PARAMETER));
    }
    return sign * Double.parseDouble(in.next().text());
  }
}
