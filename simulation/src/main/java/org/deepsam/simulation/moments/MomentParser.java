package org.deepsam.simulation.moments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Greek;
import org.deepsam.common.Text;
import org.deepsam.simulation.moments.Statistic.Kind;

/** Reads moments as users write them: {@code U}, {@code sd(log U)}, {@code sd(V)/sd(U)}. */
public final class MomentParser {
  public static final int MAX_MOMENTS = 200;
  public static final double MAX_LAG_YEARS = 20;

  private static final Pattern CALL = Pattern.compile("([A-Za-z]+)\\s*\\((.*)\\)");
  private static final Pattern LAG =
      Pattern.compile("([-−+]?)(\\d*[.,]?\\d+(?:[eE]-?\\d+)?)(?:\\s*/\\s*(\\d+))?");

  /** A name, or a label in brackets. A superscript is a power, and so is no part of a name. */
  private static final Pattern WORD = Pattern.compile("\\[[^\\]]*]|[\\p{L}\\d_₀-₉]+");

  private static final List<String> WORDS = Arrays.stream(Kind.values()).map(Kind::word).toList();

  private final List<String> observables;

  public MomentParser(List<String> observables) {
    this.observables = observables;
  }

  /** The place begins any error message. */
  public Moment parse(String text, String place) {
    try {
      List<String> parts = split(spelt(text), "/");
      if (parts.size() > 2) {
        throw new IllegalArgumentException("A ratio has two parts.");
      }
      if (parts.size() == 2
          && parts.stream()
              .anyMatch(part -> !observables.contains(part) && split(part, "+-−*").size() > 1)) {
        throw new IllegalArgumentException(
            "Write the mean of an expression as mean(U+V/U), and a ratio of two means as"
                + " mean(U+V)/mean(U).");
      }
      return new Moment(parts.stream().map(this::statistic).toList());
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          place + ": unknown moment \"" + text + "\". " + e.getMessage(), e);
    }
  }

  /** Refuses a moment that is listed twice. */
  public List<Moment> parseAll(List<String> texts, IntFunction<String> place) {
    if (texts.size() > MAX_MOMENTS) {
      throw new BadInputException(
          place.apply(MAX_MOMENTS)
              + ": there are more than "
              + MAX_MOMENTS
              + " moments, which is the limit");
    }
    Map<String, Moment> moments = new LinkedHashMap<>();
    Set<String> columns = new HashSet<>();
    for (int m = 0; m < texts.size(); m++) {
      Moment moment = parse(texts.get(m), place.apply(m));
      if (moments.putIfAbsent(moment.key(), moment) != null) {
        throw new BadInputException(
            place.apply(m) + ": the moment " + moment + " is repeated. List each moment once.");
      }
      if (!columns.add(moment.column())) {
        throw new BadInputException(
            place.apply(m)
                + ": the moment "
                + moment
                + " would share the column "
                + moment.column()
                + " with an earlier one. Drop one of them.");
      }
    }
    return List.copyOf(moments.values());
  }

  /** Present if a moment that is written so may not mean what its writer meant. */
  public static Optional<String> doubt(String text, Moment moment) {
    return moment.parts().size() == 2
            && text.matches("(?i)\\s*(log|ln)\\s+[^(]*/[^(]*")
            && !moment.parts().get(1).first().log()
        ? Optional.of(
            "\""
                + text.strip()
                + "\" is read as "
                + moment
                + ". For the logarithm of the ratio, write log("
                + text.strip().replaceFirst("\\w+\\s+", "")
                + ").")
        : Optional.empty();
  }

  /** At each of the separators that is outside all brackets. */
  private static List<String> split(String text, String separators) {
    List<String> parts = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
      if (depth == 0 && separators.indexOf(c) >= 0) {
        parts.add(text.substring(start, at).strip());
        start = at + 1;
      }
    }
    parts.add(text.substring(start).strip());
    return parts;
  }

  private Statistic statistic(String text) {
    Matcher call = CALL.matcher(text);
    if (!call.matches() || ExpressionParser.isFunction(call.group(1))) {
      return Statistic.of(Kind.MEAN, series(text));
    }
    String word = call.group(1).toLowerCase(Locale.ROOT);
    if (!WORDS.contains(word)) {
      throw new IllegalArgumentException(
          "There is no statistic " + word + ". " + Text.suggest(word, WORDS));
    }
    if (split(text, "+-−*").size() > 1) {
      throw new IllegalArgumentException("Two statistics can be combined only as a ratio.");
    }
    Kind kind = Kind.valueOf(word.toUpperCase(Locale.ROOT));
    List<String> arguments = split(call.group(2), ",;");
    int count = kind.takesTwoSeries() ? 2 : 1;
    boolean lagged = arguments.size() > count;
    if (arguments.size() < count || (kind == Kind.AUTOCORR ? !lagged : lagged && count == 1)) {
      throw new IllegalArgumentException(
          "Write it like mean(U), sd(log U), corr(U,V), corr(U,V,0.25), autocorr(U,1/12) or"
              + " slope(V,U).");
    }
    Series first = series(arguments.get(0));
    Series second = series(arguments.get(count - 1));
    // A comma within the lag is its decimal mark.
    double lag =
        lagged ? lag(String.join(",", arguments.subList(count, arguments.size())), kind) : 0;
    return lag < 0
        ? new Statistic(kind, /* first= */ second, /* second= */ first, -lag)
        : new Statistic(kind, first, second, lag);
  }

  /** θ is the observable theta, as it is in a model file. */
  private String spelt(String text) {
    Set<String> names =
        observables.stream()
            .map(entry -> entry.replaceFirst("\\[.*", ""))
            .collect(Collectors.toSet());
    return WORD.matcher(text)
        .replaceAll(
            word -> {
              String plain = Greek.speltOut(word.group());
              return Matcher.quoteReplacement(
                  names.contains(plain) && !names.contains(word.group()) ? plain : word.group());
            });
  }

  private Series series(String text) {
    return ExpressionParser.parse(text, observables);
  }

  /** A correlation or a covariance may have a lead, which is a lag of the other series. */
  private static double lag(String text, Kind kind) {
    Matcher parts = LAG.matcher(text);
    double years =
        parts.matches()
            ? Double.parseDouble(parts.group(2).replace(',', '.'))
                / Double.parseDouble(Objects.requireNonNullElse(parts.group(3), "1"))
            : Double.NaN;
    boolean lead = years > 0 && parts.group(1).matches("[-−]");
    if (!(years <= MAX_LAG_YEARS)
        || (kind == Kind.AUTOCORR && years == 0)
        || (lead && kind != Kind.CORR && kind != Kind.COV)) {
      throw new IllegalArgumentException(
          "The lag is in years, above 0 and at most "
              + Text.exact(MAX_LAG_YEARS)
              + ", such as 0.25 or 1/12.");
    }
    return lead ? -years : years;
  }
}
