package org.deepsam.language;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Greek;
import org.deepsam.solver.config.Entries;
import org.deepsam.solver.config.LabelledTable;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;

/**
 * Lays the numbers of a table's file over some indices: by its labels, or else with the last index
 * along each row.
 */
final class FileTable {
  private final List<?> stored;
  private final Map<List<Axis>, List<?>> arranged = new ConcurrentHashMap<>();

  FileTable(List<?> stored) {
    this.stored = stored;
  }

  static Tensor over(List<Axis> axes, Scope scope, Formula file) {
    FileTable table = Objects.requireNonNull(scope.tables.get(file.text()));
    List<?> rows = table.arranged.computeIfAbsent(axes, key -> table.arrange(axes, scope));
    double[] numbers =
        rows.stream()
            .flatMap(row -> row instanceof List<?> cells ? cells.stream() : Stream.of(row))
            .mapToDouble(cell -> ((Number) cell).doubleValue())
            .toArray();
    int columns = axes.get(axes.size() - 1).size();
    boolean isLine =
        numbers.length == rows.size() && axes.stream().filter(axis -> axis.size() > 1).count() <= 1;
    if (numbers.length != Shapes.size(axes)
        || !(isLine || rows.size() * columns == numbers.length)) {
      throw scope.source.error(
          file.at(),
          "This file has "
              + numbers.length
              + " numbers in "
              + rows.size()
              + " rows, but "
              + Scope.show(axes)
              + " needs "
              + (axes.size() == 1 ? "one row or column" : Shapes.size(axes) / columns + " rows")
              + " of "
              + columns
              + ".");
    }
    return Tensor.of(numbers, axes.toArray(Axis[]::new));
  }

  /**
   * The bare numbers if the model reads them in one order, so that sorting a file redoes nothing.
   */
  List<?> meaning() {
    Set<List<?>> orders = Set.copyOf(arranged.values());
    return orders.size() == 1 ? orders.iterator().next() : stored;
  }

  private List<?> arrange(List<Axis> axes, Scope scope) {
    Optional<LabelledTable> labelled = LabelledTable.in(stored);
    if (labelled.isEmpty()) {
      return stored;
    }
    List<Axis> varying = axes.stream().filter(axis -> axis.size() > 1).toList();
    int last = varying.size() - 1;
    List<List<Double>> rows =
        last > 0
            ? labelled
                .get()
                .arrange(
                    entries(varying.subList(0, last), scope),
                    entries(varying.subList(last, last + 1), scope))
            : labelled
                .get()
                .arrange(
                    entries(last == 0 ? varying : axes.subList(0, 1), scope),
                    Entries.of(Axis.of("number", 1)));
    List<Double> flat = rows.stream().flatMap(List::stream).toList();
    return last <= 0 || axes.get(axes.size() - 1).size() == 1 ? flat : rows;
  }

  /** Of one index, or of several whose labels are joined, as in well:low. */
  private static Entries entries(List<Axis> axes, Scope scope) {
    Axis axis = axes.get(0);
    if (axes.size() > 1) {
      String name = axes.stream().map(Axis::name).collect(Collectors.joining(":"));
      boolean counted = axes.stream().allMatch(one -> one.equals(Axis.of(one.name(), one.size())));
      return new Entries(
          counted ? Axis.of(name, Shapes.size(axes)) : new Axis(name, Shapes.labels(axes)),
          List.of(),
          Greek::speltOut);
    }
    List<Formula> written = scope.isIndex(axis) ? scope.index(axis).values() : List.of();
    Evaluator evaluator = new Evaluator(scope, Binding.ofParameters(scope, Map.of()));
    List<Double> values =
        written.stream()
            .map(entry -> Node.of(evaluator.table(entry, List.of())).values()[0])
            .toList();
    if (!written.isEmpty()
        && written.stream().allMatch(entry -> entry.kind() == Formula.Kind.NAME)) {
      return new Entries(
          new Axis(axis.name(), written.stream().map(Formula::text).toList()),
          values,
          Greek::speltOut);
    }
    boolean counted = IntStream.range(0, values.size()).allMatch(k -> values.get(k) == k + 1);
    return new Entries(axis, counted ? List.of() : values, Greek::speltOut);
  }
}
