package org.deepsam.solver.config;

import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.solver.graph.Axis;
import org.jspecify.annotations.Nullable;

/**
 * The entries of an index, as the labels along one side of a table may name them.
 *
 * @param values the number that each entry stands for, or none
 * @param spelling turns a label into the model's spelling of it
 */
public record Entries(Axis axis, List<Double> values, UnaryOperator<String> spelling) {
  /** What a table's labels go by, from the weakest evidence to the strongest. */
  enum Basis {
    NONE(0),
    POSITION(1),
    NAME(2);

    final int weight;

    Basis(int weight) {
      this.weight = weight;
    }
  }

  /** For each entry, its place among the labels; or else why the labels do not fit. */
  record Match(List<Integer> places, Basis basis, @Nullable String problem) {}

  private static final String NUMBER = "-?(?:\\d{1,18}(?:\\.\\d*)?|\\.\\d+)(?:e[+-]?\\d{1,2})?";
  private static final Pattern NUMBERED = Pattern.compile("(\\D*?)(\\d{1,9})(\\D*)");

  /** The words before the numbers that R, Stata and spreadsheets give to unnamed columns. */
  private static final List<String> DEFAULT_STEMS = List.of("", "v", "x", "var", "col", "column");

  public static Entries of(Axis axis) {
    boolean numeric =
        !isCounted(axis) && axis.labels().stream().allMatch(label -> label.matches(NUMBER));
    return new Entries(
        axis,
        numeric ? axis.labels().stream().map(Double::valueOf).toList() : List.of(),
        UnaryOperator.identity());
  }

  private static boolean isCounted(Axis axis) {
    return axis.equals(Axis.of(axis.name(), axis.size()));
  }

  int size() {
    return axis.size();
  }

  private String fold(String label) {
    return spelling.apply(label).toLowerCase(Locale.ROOT).replaceAll("[\\s_:/-]+", " ").strip();
  }

  /** Whether a label is the name of an entry, and not only its number. */
  boolean hasName(String label) {
    return !fold(label).matches("[\\d. ]*") && named(label) >= 0;
  }

  /** Whether a label begins with the name of the index, as "firm 2" does. */
  boolean isNamedBy(String label) {
    return fold(label).matches(Pattern.quote(fold(axis.name())) + "s?(\\P{L}.*)?");
  }

  /** No labels leave the entries in their order. */
  Match match(List<String> labels) {
    List<Integer> inOrder = IntStream.range(0, size()).boxed().toList();
    if (labels.isEmpty()) {
      return new Match(inOrder, Basis.NONE, null);
    }
    boolean counted = isCounted(axis) && values.isEmpty();
    List<Integer> entries = labels.stream().map(this::entry).toList();
    if (entries.containsAll(inOrder)) {
      return new Match(
          inOrder.stream().map(entries::indexOf).toList(),
          counted ? Basis.POSITION : Basis.NAME,
          null);
    }
    List<Integer> numbers = numbers(labels, counted);
    List<Integer> rising = numbers.stream().sorted().distinct().toList();
    if (rising.size() == size()
        && rising.get(0) <= 1
        && rising.get(size() - 1) - rising.get(0) == size() - 1
        && labels.stream().noneMatch(this::hasName)) {
      return new Match(
          inOrder.stream().sorted(Comparator.comparing(numbers::get)).toList(),
          Basis.POSITION,
          null);
    }
    // Entries that are only counted have no names for descriptions such as "age 20" to contradict.
    if (counted
        && labels.stream().noneMatch(label -> label.isEmpty() || number(label) != null)
        && (numbers.isEmpty() || (numbers.equals(rising) && numbers.get(0) > 1))) {
      return new Match(inOrder, Basis.NONE, null);
    }
    int bad =
        IntStream.range(0, size())
            .filter(k -> entries.get(k) < 0 || entries.indexOf(entries.get(k)) < k)
            .findFirst()
            .orElse(0);
    return new Match(
        inOrder,
        Basis.NONE,
        "the label \""
            + labels.get(bad)
            + (entries.get(bad) < 0 ? "\" is not an entry of " : "\" repeats an entry of ")
            + axis.name()
            + ", whose entries are "
            + shown());
  }

  private String shown() {
    IntFunction<String> name =
        k -> values.isEmpty() ? axis.labels().get(k) : Text.rounded(values.get(k), 5);
    return String.join(", ", IntStream.range(0, Math.min(size(), 12)).mapToObj(name).toList())
        + (size() > 12 ? ", …, " + name.apply(size() - 1) : "");
  }

  /** The number in each label, if all are one word with a number; else none. */
  private List<Integer> numbers(List<String> labels, boolean anyStem) {
    List<Matcher> parts = labels.stream().map(label -> NUMBERED.matcher(fold(label))).toList();
    if (!parts.stream().allMatch(Matcher::matches)
        || labels.stream().anyMatch(label -> label.startsWith("-"))
        || parts.stream().map(part -> part.group(1) + "#" + part.group(3)).distinct().count() > 1) {
      return List.of();
    }
    String stem = (parts.get(0).group(1) + parts.get(0).group(3)).strip();
    return anyStem || DEFAULT_STEMS.contains(stem) || isNamedBy(stem)
        ? parts.stream().map(part -> Integer.valueOf(part.group(2))).toList()
        : List.of();
  }

  private int entry(String label) {
    BigDecimal number = number(label);
    if (number == null || (values.isEmpty() && !isCounted(axis))) {
      return named(label);
    }
    double given = number.doubleValue();
    if (values.isEmpty()) {
      return given == Math.rint(given) && given >= 1 && given <= size() ? (int) given - 1 : -1;
    }
    int nearest =
        IntStream.range(0, size())
            .boxed()
            .min(Comparator.comparingDouble(k -> Math.abs(values.get(k) - given)))
            .orElseThrow();
    // A label with decimals may have been rounded to them.
    double slack =
        Math.max(
            1e-4 * Math.abs(given) + 1e-12,
            number.scale() > 0 ? 0.501 * number.ulp().doubleValue() : 0);
    return Math.abs(values.get(nearest) - given) <= slack ? nearest : -1;
  }

  private int named(String label) {
    int exact = axis.labels().indexOf(spelling.apply(label));
    if (exact >= 0) {
      return exact;
    }
    String folded = fold(label);
    return IntStream.range(0, size())
        .filter(k -> Objects.equals(fold(axis.labels().get(k)), folded))
        .findFirst()
        .orElse(-1);
  }

  /** Of a label such as 0.5, 0,5 or a = 0.5. */
  private static @Nullable BigDecimal number(String label) {
    String bare =
        label.replaceFirst(".*=\\s*", "").replace(',', '.').replace('−', '-').replace('E', 'e');
    return bare.matches(NUMBER) ? new BigDecimal(bare) : null;
  }
}
