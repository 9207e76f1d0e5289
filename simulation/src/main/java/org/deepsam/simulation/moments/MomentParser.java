package org.deepsam.simulation.moments;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.deepsam.simulation.moments.Statistic.Kind;
import org.deepsam.solver.BadInputException;
import org.deepsam.solver.Text;

/** Reads moments as users write them: {@code U}, {@code sd(log U)}, {@code sd(V)/sd(U)}. */
public final class MomentParser {
  public static final int MAX_MOMENTS = 200;
  public static final double MAX_LAG_YEARS = 20;

  private static final Pattern CALL = Pattern.compile("([A-Za-z]+)\\s*\\((.*)\\)");
  private static final Pattern LOG = Pattern.compile("(?i)(?:log|ln)(?:\\s+(.+)|\\s*\\((.+)\\))");
  private static final List<String> WORDS = Arrays.stream(Kind.values()).map(Kind::word).toList();

  private final List<String> observables;

  public MomentParser(List<String> observables) {
    this.observables = observables;
  }

  /** The place begins any error message. */
  public Moment parse(String text, String place) {
    try {
      String[] parts = text.split("/", -1);
      if (parts.length > 2) {
        throw new IllegalArgumentException("A ratio has two parts.");
      }
      return new Moment(Arrays.stream(parts).map(part -> statistic(part.strip())).toList());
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
    for (int m = 0; m < texts.size(); m++) {
      Moment moment = parse(texts.get(m), place.apply(m));
      if (moments.putIfAbsent(moment.key(), moment) != null) {
        throw new BadInputException(
            place.apply(m) + ": the moment " + moment + " is repeated. List each moment once.");
      }
    }
    return List.copyOf(moments.values());
  }

  private Statistic statistic(String text) {
    Matcher call = CALL.matcher(text);
    if (!call.matches() || LOG.matcher(text).matches()) {
      return Statistic.of(Kind.MEAN, series(text));
    }
    String word = call.group(1).toLowerCase(Locale.ROOT);
    if (!WORDS.contains(word)) {
      throw new IllegalArgumentException(
          "There is no statistic " + word + ". " + Text.suggest(word, WORDS));
    }
    Kind kind = Kind.valueOf(word.toUpperCase(Locale.ROOT));
    // A second comma, or one after a semicolon, is a lag's decimal comma.
    String[] arguments = call.group(2).split("[,;]", 2);
    boolean takesTwo = kind == Kind.CORR || kind == Kind.AUTOCORR;
    if (takesTwo != (arguments.length == 2)) {
      throw new IllegalArgumentException(
          "Write it like mean(U), sd(log U), corr(U,V) or autocorr(U,0.25).");
    }
    Series first = series(arguments[0].strip());
    return switch (kind) {
      case MEAN, SD -> Statistic.of(kind, first);
      case CORR -> new Statistic(kind, first, series(arguments[1].strip()), 0);
      case AUTOCORR -> new Statistic(kind, first, first, lag(arguments[1].strip()));
    };
  }

  private Series series(String text) {
    Matcher log = LOG.matcher(text);
    String name =
        log.matches() ? Objects.requireNonNullElse(log.group(1), log.group(2)).strip() : text;
    if (!observables.contains(name)) {
      List<String> entries =
          observables.stream().filter(entry -> entry.startsWith(name + "[")).toList();
      throw new IllegalArgumentException(
          entries.isEmpty()
              ? "There is no series " + name + ". " + suggestion(name)
              : name + " is a vector; name one entry, such as " + entries.get(0) + ".");
    }
    return new Series(name, log.matches());
  }

  private String suggestion(String name) {
    List<String> names =
        observables.stream().map(entry -> entry.replaceAll("\\[.*", "[…]")).distinct().toList();
    return Text.nearest(name, observables).map(best -> "Did you mean " + best + "? ").orElse("")
        + "The series are "
        + String.join(", ", names)
        + ".";
  }

  private static double lag(String text) {
    double years =
        text.matches("\\d*[.,]?\\d+([eE]-?\\d+)?") ? Double.parseDouble(text.replace(',', '.')) : 0;
    if (years <= 0 || years > MAX_LAG_YEARS) {
      throw new IllegalArgumentException(
          "The lag is in years, above 0 and at most " + Text.exact(MAX_LAG_YEARS) + ".");
    }
    return years;
  }
}
