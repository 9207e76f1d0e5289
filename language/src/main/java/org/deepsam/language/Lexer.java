package org.deepsam.language;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.deepsam.common.Greek;

/**
 * Cuts a model file into tokens. A statement ends with its line, unless a bracket is open or an
 * operator joins it to the next.
 */
final class Lexer {
  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+−–]?\\d+)?");
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{Mn}\\d_₀-₉]*");
  private static final Pattern QUOTED = Pattern.compile("[\"“”„]([^\"“”]*)[\"“”]");
  private static final Pattern SYMBOL =
      Pattern.compile("\\*\\*|[<>=!~]=|[-+*/^()\\[\\],:=<>−–—‐‑×·⋅∗÷≤≥≠]");
  private static final Pattern SUPERSCRIPT = Pattern.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+");
  private static final Pattern BLANK = Pattern.compile("[\\s\\p{Z}\\p{Cf}]+|(#|//).*");

  private final Source source;
  private final List<Token> tokens = new ArrayList<>();
  private int depth;

  private Lexer(Source source) {
    this.source = source;
  }

  static List<Token> tokens(Source source) {
    Lexer lexer = new Lexer(source);
    IntStream.range(0, source.lines().size()).forEach(lexer::readLine);
    lexer.endStatement();
    return lexer.tokens;
  }

  private void readLine(int index) {
    String line = source.lines().get(index);
    Matcher matcher = BLANK.matcher(line);
    int first = tokens.size();
    int column = 1;
    for (int at = 0; at < line.length(); ) {
      int from = at;
      Predicate<Pattern> starts =
          pattern -> matcher.usePattern(pattern).region(from, line.length()).lookingAt();
      Token here =
          new Token(
              Token.Kind.SYMBOL,
              line.substring(at, line.offsetByCodePoints(at, 1)),
              index + 1,
              column);
      int next = at + 1;
      if (here.is(";")) {
        endStatement();
      } else {
        if (starts.test(SUPERSCRIPT)) {
          addPower(here, matcher.group(), tokens.size() == first);
        } else if (!starts.test(BLANK)) {
          add(read(here, starts, matcher), tokens.size() == first);
        }
        next = matcher.end();
      }
      column += line.codePointCount(at, next);
      at = next;
    }
  }

  private Token read(Token here, Predicate<Pattern> starts, Matcher matcher) {
    BiFunction<Token.Kind, String, Token> token =
        (kind, text) -> new Token(kind, text, here.line(), here.column());
    if (starts.test(NUMBER)) {
      String number = matcher.group().replaceAll("[−–]", "-");
      if (Double.isInfinite(Double.parseDouble(number))) {
        throw source.error(here, "This number is too large.");
      }
      return token.apply(Token.Kind.NUMBER, number);
    } else if (starts.test(NAME)) {
      return token.apply(Token.Kind.NAME, Greek.speltOut(matcher.group()));
    } else if (starts.test(QUOTED)) {
      return token.apply(Token.Kind.QUOTED, matcher.group(1));
    } else if (starts.test(SYMBOL)) {
      return token.apply(Token.Kind.SYMBOL, plainSymbol(matcher.group()));
    }
    throw source.error(
        here,
        switch (here.text()) {
          case "\"", "“", "”" -> "This quotation is not closed.";
          case "%" -> "Write a percentage as a share, such as 0.05, and begin a comment with #.";
          case "'", "′", "’" ->
              "A name cannot have a prime. For a second index over one set, write: index k = j.";
          case "&", "|", "!" -> "Conditions are joined by the words and, or and not.";
          case "{", "}" -> "Use round brackets to group, and square ones for indices.";
          default ->
              "The character "
                  + here
                  + " (U+"
                  + String.format(Locale.ROOT, "%04X", here.text().codePointAt(0))
                  + ") has no meaning in a model.";
        });
  }

  private void add(Token token, boolean beginsLine) {
    if (beginsLine
        && depth <= 0
        && !tokens.isEmpty()
        && !token.is("+", "-", "*", "/", "^")
        && !tokens.get(tokens.size() - 1).is("+", "-", "*", "/", "^", ",", "=", ":")) {
      endStatement();
    }
    depth += token.is("(", "[") ? 1 : token.is(")", "]") ? -1 : 0;
    tokens.add(token);
  }

  /** The digits of a superscript are one number, so x²³ is x^23. */
  private void addPower(Token at, String superscript, boolean beginsLine) {
    add(new Token(Token.Kind.SYMBOL, "^", at.line(), at.column()), beginsLine);
    if (superscript.startsWith("⁻")) {
      tokens.add(new Token(Token.Kind.SYMBOL, "-", at.line(), at.column()));
    }
    String digits = Normalizer.normalize(superscript, Normalizer.Form.NFKC).replaceAll("\\D", "");
    tokens.add(new Token(Token.Kind.NUMBER, digits, at.line(), at.column()));
  }

  private void endStatement() {
    depth = 0;
    if (!tokens.isEmpty() && tokens.get(tokens.size() - 1).kind() != Token.Kind.END) {
      Token last = tokens.get(tokens.size() - 1);
      tokens.add(
          new Token(Token.Kind.END, "\n", last.line(), last.column() + last.written().length()));
    }
  }

  private static String plainSymbol(String symbol) {
    return switch (symbol) {
      case "−", "–", "—", "‐", "‑" -> "-";
      case "×", "·", "⋅", "∗" -> "*";
      case "÷" -> "/";
      case "**" -> "^";
      case "≤" -> "<=";
      case "≥" -> ">=";
      case "≠", "~=" -> "!=";
      default -> symbol;
    };
  }
}
