package org.deepsam.language;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.language.Statement.Kind;

/** A model file that has been parsed, and whose names are all declared once. */
public final class ModelText {
  private static final int MAX_CHARACTERS = 100_000;

  /** Of operations within each other, through the definitions too. */
  private static final int MAX_DEPTH = 300;

  final Source source;
  private final List<Token> tokens;
  private final List<Statement> statements;
  private final Map<String, Statement> declared = new LinkedHashMap<>();
  private final Map<String, Integer> depths = new HashMap<>();
  private final Set<String> withSlopes = new HashSet<>();

  /** Reads a user's file, whose size is limited. */
  public static ModelText ofFile(String name, String text) {
    if (text.length() > MAX_CHARACTERS) {
      throw new BadInputException(
          name
              + " has more than "
              + MAX_CHARACTERS
              + " characters, which is the limit. Keep long tables in CSV files.");
    }
    return new ModelText(name, text);
  }

  /** The name begins any error message. */
  ModelText(String name, String text) {
    source = Source.of(name, text);
    tokens = Lexer.tokens(source);
    statements = StatementParser.parse(source, tokens);
    for (Statement statement : statements) {
      Statement earlier =
          declares(statement) ? declared.putIfAbsent(statement.text(), statement) : null;
      if (earlier != null) {
        throw source.error(
            statement.name(),
            statement.text()
                + " is already declared on line "
                + earlier.name().line()
                + "."
                + (earlier.kind() == Kind.VALUE
                    ? " Its equation begins with the word flow."
                    : earlier.kind() == Kind.DISTRIBUTION || earlier.kind() == Kind.STATE
                        ? " Its equation begins with the word drift."
                        : " Choose another name."));
      }
    }
    statements.forEach(
        statement ->
            statement
                .clauses()
                .values()
                .forEach(
                    formula ->
                        depth(
                            formula,
                            0,
                            new ArrayList<>(
                                isDerived(statement) ? List.of(statement.text()) : List.of()))));
  }

  /**
   * Whether the value of the key {@code model} names a file, and not a built-in model or a plug-in.
   */
  public static boolean isFileName(String model) {
    return model.matches("(?is).*(\\.(model|mod|txt)|/.*)");
  }

  private static boolean declares(Statement statement) {
    return statement.kind().compareTo(Kind.PRICE) <= 0 || isDerived(statement);
  }

  /** A definition, or the named rate of a stop. */
  private static boolean isDerived(Statement statement) {
    return isDefinition(statement)
        || (statement.kind() == Kind.STOP && !statement.name().is("stop"));
  }

  static boolean isDefinition(Statement statement) {
    return statement.has("=")
        && List.of(Kind.DEFINITION, Kind.OBSERVE, Kind.DETAIL).contains(statement.kind());
  }

  /** Refuses a definition that needs itself, and one too deep to evaluate. */
  private int depth(Formula formula, int above, List<String> within) {
    Statement statement =
        formula.kind() == Formula.Kind.NAME || formula.kind() == Formula.Kind.ENTRY
            ? declared.get(formula.text())
            : null;
    int below = 0;
    if (above <= MAX_DEPTH && statement != null && isDerived(statement)) {
      if (within.contains(statement.text())) {
        throw source.error(
            formula.at(),
            "This is defined by itself: "
                + String.join(
                    " needs ", within.subList(within.indexOf(statement.text()), within.size()))
                + " needs "
                + statement.text()
                + ". To solve an equation for it, declare it as a price.");
      }
      if (!depths.containsKey(statement.text())) {
        within.add(statement.text());
        depths.put(statement.text(), depth(statement.right(), above + 1, within));
        within.remove(statement.text());
        if (needsUpwind(statement.right())) {
          withSlopes.add(statement.text());
        }
      }
      below = depths.getOrDefault(statement.text(), 0);
    }
    // A subscript or a side of == may be a label that shares its name with a definition.
    for (int k = 0;
        above <= MAX_DEPTH && formula.kind() != Formula.Kind.ENTRY && k < formula.operands().size();
        k++) {
      if (!isLabel(formula, k)) {
        below = Math.max(below, depth(formula.operand(k), above + 1, within));
      }
    }
    if (above + below > MAX_DEPTH) {
      throw source.error(
          formula.at(),
          "This expression is more than "
              + MAX_DEPTH
              + " operations deep, with the definitions that it uses, which is the limit.");
    }
    return below + 1;
  }

  private boolean isLabel(Formula comparison, int side) {
    if (!comparison.isOperator("==", "!=")) {
      return false;
    }
    Statement other = declared.get(comparison.operand(1 - side).text());
    return other != null
        && (other.kind() == Kind.INDEX || other.kind() == Kind.SHOCK)
        && other.clauses().values().stream()
            .filter(list -> list.kind() == Formula.Kind.LIST)
            .flatMap(list -> list.operands().stream())
            .anyMatch(label -> label.text().equals(comparison.operand(side).text()));
  }

  /** Whether an expression has a slope d(…) that no upwind(…) around it gives a direction to. */
  boolean needsUpwind(Formula formula) {
    if (formula.kind() == Formula.Kind.CALL && formula.at().is("d", "upwind")) {
      return formula.at().is("d");
    }
    if (formula.kind() == Formula.Kind.NAME || formula.kind() == Formula.Kind.ENTRY) {
      return withSlopes.contains(formula.text());
    }
    return formula.operands().stream().anyMatch(this::needsUpwind);
  }

  /**
   * The statements without comments or layout. Two files that differ only in those give the same.
   */
  public String meaning() {
    return tokens.stream().map(Token::written).collect(Collectors.joining(" "));
  }

  /**
   * The CSV files that the model names, each with its place. They lie in or below its own folder.
   */
  public Map<String, String> tableFiles() {
    Map<String, String> files = new TreeMap<>();
    for (Token token :
        tokens.stream().filter(token -> token.kind() == Token.Kind.QUOTED).toList()) {
      if (!token.text().matches("(?i)[^/\\\\~:][^\\\\:]*\\.(csv|tsv|txt|dat|xlsx)")
          || List.of(token.text().split("/", -1)).contains("..")) {
        throw source.error(
            token,
            "Quoted text names a table, which must be a .csv, .tsv, .txt, .dat or .xlsx file in the"
                + " model's folder or below it.");
      }
      files.putIfAbsent(token.text(), source.place(token));
    }
    return files;
  }

  List<Statement> all(Kind... kinds) {
    return statements.stream()
        .filter(statement -> List.of(kinds).contains(statement.kind()))
        .toList();
  }

  Optional<Statement> find(String name) {
    return Optional.ofNullable(declared.get(name));
  }

  Statement require(Token name) {
    return find(name.text())
        .orElseThrow(
            () ->
                source.error(
                    name,
                    name.text()
                        + " is not declared."
                        + Stream.of(
                                declared.keySet().stream()
                                    .filter(name.text()::equalsIgnoreCase)
                                    .findFirst(),
                                Text.nearest(name.text(), declared.keySet()))
                            .flatMap(Optional::stream)
                            .findFirst()
                            .map(best -> " Did you mean " + best + "?")
                            .orElse("")));
  }

  /** A name that must be of one of some kinds. */
  Statement require(Token name, Kind... kinds) {
    Statement found = require(name);
    if (!List.of(kinds).contains(found.kind())) {
      throw source.error(
          name,
          name.text()
              + " is declared on line "
              + found.name().line()
              + ", but not with "
              + Arrays.stream(kinds).map(Kind::word).collect(Collectors.joining(" or "))
              + ", which is needed here.");
    }
    return found;
  }
}
