package org.deepsam.language;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.model.Settings;

/** Reads a model's indices. The key {@code grid.NAME} changes the size of a count or a grid. */
final class Indices {
  static final int MAX_SIZE = 50_000;
  private static final String GRID_EXAMPLE =
      "Write grid(from, to, nodes), or grid(from, to, nodes, power) for nodes that crowd toward the"
          + " start.";

  private final ModelText text;
  private final Settings settings;
  private final ToDoubleFunction<Formula> constant;

  /** {@code constant} evaluates an expression that may not be estimated. */
  Indices(ModelText text, Settings settings, ToDoubleFunction<Formula> constant) {
    this.text = text;
    this.settings = settings;
    this.constant = constant;
  }

  Index read(Statement statement, Map<String, Index> earlier) {
    String name = statement.text();
    Formula right = statement.right();
    if (right.kind() == Formula.Kind.NAME
        && text.require(right.at()).kind() == Statement.Kind.INDEX) {
      Index first = earlier.get(right.text());
      if (first == null) {
        throw text.source.error(
            right.at(),
            "Declare the index " + right.text() + " before this second one over its entries.");
      }
      return new Index(first.axis().alias(name), first.set(), first.values());
    }
    if (right.kind() == Formula.Kind.LIST) {
      return listed(name, right);
    }
    if (right.kind() == Formula.Kind.CALL && right.at().is("grid")) {
      return grid(name, right);
    }
    int count = count(name, right, 1, MAX_SIZE);
    return new Index(
        Axis.of(name, count),
        name,
        IntStream.rangeClosed(1, count).mapToObj(k -> number(k, right)).toList());
  }

  int count(String name, Formula given, int least, int most) {
    double count = constant.applyAsDouble(given);
    if (count != Math.rint(count) || count < least || count > most) {
      throw text.source.error(
          given.at(),
          "The size must be a whole number from "
              + least
              + " to "
              + most
              + ", not "
              + Text.exact(count)
              + ".");
    }
    return settings.integer("grid." + name, least, most, (int) count);
  }

  /** Words are labels, unless every one is a parameter. */
  private Index listed(String name, Formula list) {
    List<Formula> entries = list.operands();
    if (entries.size() > MAX_SIZE) {
      throw text.source.error(list.at(), "An index may have at most " + MAX_SIZE + " entries.");
    }
    if (entries.stream().allMatch(entry -> entry.kind() == Formula.Kind.NAME)
        && !entries.stream()
            .allMatch(
                entry ->
                    text.find(entry.text())
                        .filter(found -> found.kind() == Statement.Kind.PARAMETER)
                        .isPresent())) {
      return new Index(Index.labelled(text.source, name, entries), name, List.of());
    }
    entries.stream()
        .flatMap(entry -> entry.parts().stream())
        .filter(part -> part.kind() == Formula.Kind.NAME || part.kind() == Formula.Kind.ENTRY)
        .forEach(part -> text.require(part.at(), Statement.Kind.PARAMETER));
    return new Index(Axis.of(name, entries.size()), name, entries);
  }

  private Index grid(String name, Formula call) {
    int given = call.operands().size();
    if (given != 3 && given != 4) {
      throw text.source.error(call.at(), GRID_EXAMPLE);
    }
    double from = constant.applyAsDouble(call.operand(0));
    double to = constant.applyAsDouble(call.operand(1));
    double power = given == 4 ? constant.applyAsDouble(call.operand(3)) : 1;
    int count = count(name, call.operand(2), 2, MAX_SIZE);
    if (!(to > from && Double.isFinite(to - from) && power >= 0.2 && power <= 5)) {
      throw text.source.error(
          call.at(), "A grid must rise, and its power must be from 0.2 to 5. " + GRID_EXAMPLE);
    }
    // Rounded, so that a node meant to be 0 or 0.3 compares equal to it.
    int digits = 14 - (int) Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to))));
    double[] nodes =
        Vectors.tabulate(
            count,
            k ->
                BigDecimal.valueOf(from + (to - from) * StrictMath.pow(k / (count - 1.0), power))
                    .setScale(digits, RoundingMode.HALF_EVEN)
                    .doubleValue());
    List<String> labels =
        Arrays.stream(nodes).mapToObj(node -> Text.rounded(node, 5)).distinct().toList();
    return new Index(
        labels.size() == count ? new Axis(name, labels) : Axis.of(name, count),
        name,
        Arrays.stream(nodes).mapToObj(node -> number(node, call)).toList());
  }

  static Formula number(double value, Formula where) {
    return Formula.of(
        Formula.Kind.NUMBER,
        new Token(
            Token.Kind.NUMBER, Double.toString(value), where.at().line(), where.at().column()));
  }
}
