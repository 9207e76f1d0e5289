package org.deepsam.simulation.moments;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.deepsam.common.Text;

/**
 * Reads a series by recursive descent. A mistake is an {@link IllegalArgumentException} whose
 * message is advice.
 *
 * <pre>
 * sum     = product { (+ | -) product }
 * product = factor { (* | /) factor }
 * factor  = name | number | ( sum ) | - factor | function factor
 * </pre>
 */
final class ExpressionParser {
  private static final int MAX_LENGTH = 300;
  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}_]+(\\[[^]]*]?)?");

  private final List<String> observables;
  private String rest;

  /** Whether the last factor was a function whose argument has no brackets. */
  private boolean openFunction;

  private ExpressionParser(String text, List<String> observables) {
    this.observables = observables;
    rest = text.strip();
  }

  static Series parse(String text, List<String> observables) {
    if (text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          "A series may have at most " + MAX_LENGTH + " characters.");
    }
    ExpressionParser parser = new ExpressionParser(text, observables);
    Series series = Series.of(parser.sum());
    if (!parser.rest.isEmpty()) {
      throw new IllegalArgumentException(
          "An operator such as + or / is missing before \"" + parser.rest + "\".");
    }
    if (series.observables().findAny().isEmpty()) {
      throw new IllegalArgumentException("It names no series.");
    }
    return series;
  }

  private boolean take(String token) {
    boolean found = rest.startsWith(token);
    rest = found ? rest.substring(token.length()).stripLeading() : rest;
    return found;
  }

  private boolean takeMinus() {
    return take("-") || take("−");
  }

  private Expression sum() {
    Expression sum = product();
    while (rest.matches("(?s)[-−+].*")) {
      Expression.Operation operation =
          takeMinus() || !take("+") ? Expression.Operation.MINUS : Expression.Operation.PLUS;
      sum = Expression.of(operation, sum, product());
    }
    return sum;
  }

  private Expression product() {
    Expression product = factor();
    while (rest.startsWith("*") || rest.startsWith("/")) {
      if (openFunction) {
        throw new IllegalArgumentException(
            "Brackets must show what the function applies to, as in log(V/U) or log(V)/U.");
      }
      Expression.Operation operation =
          take("*") || !take("/") ? Expression.Operation.TIMES : Expression.Operation.OVER;
      product = Expression.of(operation, product, factor());
    }
    return product;
  }

  private Expression factor() {
    openFunction = false;
    if (take("(")) {
      Expression inner = sum();
      if (!take(")")) {
        throw new IllegalArgumentException("A bracket is not closed.");
      }
      openFunction = false;
      return inner;
    }
    if (takeMinus()) {
      return Expression.of(Expression.Operation.MINUS, number(0), factor());
    }
    Matcher word = WORD.matcher(rest);
    Optional<Expression.Operation> function =
        word.lookingAt() ? function(word.group()) : Optional.empty();
    // A series may have a function's name, and is meant unless an argument follows.
    if (function.isPresent()
        && (!observables.contains(word.group())
            || rest.substring(word.end()).matches("(?s)\\s*[(\\p{L}].*"))) {
      take(word.group());
      boolean bracketed = rest.startsWith("(");
      Expression applied = Expression.of(function.get(), factor());
      openFunction = !bracketed;
      return applied;
    }
    Optional<String> name =
        observables.stream()
            .filter(
                known ->
                    rest.startsWith(known)
                        && !rest.substring(known.length()).matches("(?s)[\\p{L}\\p{N}_\\[].*"))
            .max(Comparator.comparingInt(String::length));
    if (name.isPresent() && take(name.get())) {
      return Expression.name(name.get());
    }
    Matcher number = NUMBER.matcher(rest);
    if (number.lookingAt()
        && Double.isFinite(Double.parseDouble(number.group()))
        && take(number.group())) {
      return number(Double.parseDouble(number.group()));
    }
    throw new IllegalArgumentException(
        word.lookingAt()
            ? unknown(word.group())
            : "A series is missing"
                + (rest.isEmpty() ? " at the end." : " before \"" + rest + "\"."));
  }

  private static Expression number(double value) {
    return new Expression(Expression.Operation.NUMBER, Text.exact(value), List.of());
  }

  private static Optional<Expression.Operation> function(String word) {
    String name = word.equalsIgnoreCase("ln") ? "log" : word;
    return Arrays.stream(Expression.Operation.values())
        .filter(operation -> operation.isFunction() && operation.name().equalsIgnoreCase(name))
        .findFirst();
  }

  private String unknown(String name) {
    Optional<String> entry =
        observables.stream().filter(known -> known.startsWith(name + "[")).findFirst();
    if (entry.isPresent()) {
      return name + " is a vector; name one entry, such as " + entry.get() + ".";
    }
    List<String> names =
        observables.stream().map(known -> known.replaceAll("\\[.*", "[…]")).distinct().toList();
    return "There is no series "
        + name
        + ". "
        + Text.nearest(name, observables).map(best -> "Did you mean " + best + "? ").orElse("")
        + "The series are "
        + String.join(", ", names)
        + ".";
  }

  /** Whether a word before a bracket is a function of series, and not a statistic. */
  static boolean isFunction(String word) {
    return function(word).isPresent();
  }
}
