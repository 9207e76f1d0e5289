package org.deepsam.language;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.deepsam.common.Text;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Settings;
import org.jspecify.annotations.Nullable;

/** What a model's names mean, before any point is chosen. */
final class Scope {
  final ModelText text;
  final Source source;
  final Map<String, Parameter> parameters = new LinkedHashMap<>();
  final Map<String, Index> indices = new LinkedHashMap<>();

  /** By the name of the file. */
  final Map<String, FileTable> tables;

  final CalibratedValues calibrated;

  private final Settings settings;
  private @Nullable AggregateShocks shocks;

  Scope(ModelText text, ConfigSettings settings, Map<String, FileTable> tables) {
    this.text = text;
    this.tables = tables;
    this.settings = settings;
    source = text.source;
    calibrated = CalibratedValues.read(settings.config());
    Set<String> seen = new HashSet<>();
    for (Statement line : text.all(Statement.Kind.CALIBRATE)) {
      if (!seen.add(text.require(line.name(), Statement.Kind.PARAMETER).text())) {
        throw source.error(line.name(), line.text() + " is calibrated twice.");
      }
    }
    for (Statement statement : text.all(Statement.Kind.PARAMETER)) {
      Formula given = statement.right();
      given.parts().stream()
          .filter(part -> part.kind() == Formula.Kind.NAME || part.kind() == Formula.Kind.ENTRY)
          .findFirst()
          .ifPresent(
              name -> {
                throw source.error(
                    name.at(),
                    "A parameter's value is a number. To derive one from others, define it without"
                        + " the word parameter.");
              });
      double value = constant(given);
      if (!statement.allowed().contains(value)) {
        throw source.error(
            given.at(),
            statement.text()
                + " must be "
                + statement.allowed()
                + ", not "
                + Text.exact(value)
                + ".");
      }
      parameters.put(
          statement.text(),
          settings.parameter(
              statement.text(),
              statement.allowed(),
              calibrated.values().getOrDefault(statement.text(), value)));
    }
    Indices reader = new Indices(text, settings, this::constant);
    text.all(Statement.Kind.INDEX)
        .forEach(statement -> indices.put(statement.text(), reader.read(statement, indices)));
    shocks = new AggregateShocks(text, reader);
  }

  AggregateShocks shocks() {
    return Objects.requireNonNull(shocks);
  }

  /** Whether it is estimated or calibrated, and so has no one value. */
  boolean isFree(String parameter) {
    return settings.has("free." + parameter)
        || text.all(Statement.Kind.CALIBRATE).stream().anyMatch(line -> line.name().is(parameter));
  }

  /** A number that shapes the model, and so is made of numbers and fixed parameters. */
  private double constant(Formula formula) {
    for (Formula part : formula.parts()) {
      if ((part.kind() == Formula.Kind.NAME || part.kind() == Formula.Kind.ENTRY)
          && isFree(text.require(part.at(), Statement.Kind.PARAMETER).text())) {
        throw source.error(
            part.at(),
            part.text() + " shapes a grid, so it cannot be listed under free, or calibrated.");
      }
    }
    return Node.of(
            new Evaluator(this, Binding.ofParameters(this, Map.of())).table(formula, List.of()))
        .values()[0];
  }

  Index index(Formula name) {
    if (name.kind() != Formula.Kind.NAME) {
      throw source.error(name.at(), "The name of an index is needed here.");
    }
    BrownianShocks.refuse(text, name.at());
    return Objects.requireNonNull(
        indices.get(text.require(name.at(), Statement.Kind.INDEX).text()));
  }

  /** False for the states of a shock. */
  boolean isIndex(Axis axis) {
    return indices.containsKey(axis.name());
  }

  Index index(Axis axis) {
    return Objects.requireNonNull(indices.get(axis.name()));
  }

  /** The indices in a statement's brackets. Only a definition may have a shock among them. */
  List<Axis> axes(Statement statement) {
    List<Axis> axes = new ArrayList<>();
    for (Formula subscript : statement.subscripts()) {
      Axis axis =
          shocks()
              .index(subscript.text())
              .filter(
                  shock ->
                      ModelText.isDefinition(statement) && subscript.kind() == Formula.Kind.NAME)
              .orElseGet(() -> index(subscript))
              .axis();
      if (axes.contains(axis)) {
        throw source.error(
            subscript.at(),
            "This index is repeated. For a second one over its entries, write: index k = "
                + axis.name()
                + ".");
      }
      axes.add(axis);
    }
    if (axes.stream().mapToDouble(Axis::size).reduce(1, (a, b) -> a * b) > Shapes.MAX_ENTRIES) {
      throw source.error(
          statement.name(),
          "This has more than " + Shapes.MAX_ENTRIES + " entries, which is the limit.");
    }
    return axes;
  }

  /** In the order in which the indices were declared. */
  List<Axis> inOrder(List<Axis> axes) {
    List<String> order = List.copyOf(indices.keySet());
    return axes.stream()
        .sorted(Comparator.comparingInt(axis -> order.indexOf(axis.name())))
        .toList();
  }

  static String show(List<Axis> axes) {
    return axes.stream().map(Axis::name).collect(Collectors.joining(", ", "[", "]"));
  }
}
