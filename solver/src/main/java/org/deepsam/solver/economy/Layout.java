package org.deepsam.solver.economy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;

/** Named tensors laid end to end in one vector. */
public record Layout(Map<String, List<Axis>> shapes) {
  static Layout of(Map<String, Tensor> tensors) {
    Map<String, List<Axis>> shapes = new LinkedHashMap<>();
    tensors.forEach((name, tensor) -> shapes.put(name, tensor.axes()));
    return new Layout(shapes);
  }

  public int size() {
    return shapes.values().stream().mapToInt(Shapes::size).sum();
  }

  /** A name for each entry of the vector: {@code U} for a number, {@code yield[10y]} otherwise. */
  public List<String> entries() {
    List<String> entries = new ArrayList<>();
    shapes.forEach(
        (name, axes) ->
            Shapes.labels(axes)
                .forEach(label -> entries.add(axes.isEmpty() ? name : name + "[" + label + "]")));
    return entries;
  }

  /** For each entry of the vector, the tensor that it belongs to. */
  public List<String> owners() {
    List<String> owners = new ArrayList<>();
    shapes.forEach((name, axes) -> owners.addAll(Collections.nCopies(Shapes.size(axes), name)));
    return owners;
  }

  /** The tensor that an entry of the vector belongs to. */
  public String nameAt(int entry) {
    return owners().get(entry);
  }

  /** For messages about an entry of the observables. */
  public String notANumber(int entry) {
    return "the observable " + entries().get(entry) + " is not a number";
  }

  /** Splits a vector by name, into a {@code Double} for each number and an array for the rest. */
  public Map<String, Object> split(double[] vector) {
    Map<String, Object> parts = new LinkedHashMap<>();
    shapes.forEach(
        (name, axes) -> {
          int from = offset(name);
          parts.put(
              name,
              axes.isEmpty()
                  ? (Object) vector[from]
                  : Arrays.copyOfRange(vector, from, from + Shapes.size(axes)));
        });
    return parts;
  }

  public Tensor pick(String name, Node vector) {
    List<Axis> axes = shapes.get(name);
    if (axes == null) {
      throw new IllegalArgumentException("there is no observable " + name);
    }
    return vector.slice(offset(name), Shapes.size(axes)).over(axes);
  }

  /** For messages: where in its tensor an entry is, as {@link Shapes#locate} gives it. */
  public String locate(int entry) {
    String name = nameAt(entry);
    return Shapes.locate(shapes.getOrDefault(name, List.of()), entry - offset(name));
  }

  private int offset(String name) {
    return shapes.entrySet().stream()
        .takeWhile(entry -> !entry.getKey().equals(name))
        .mapToInt(entry -> Shapes.size(entry.getValue()))
        .sum();
  }

  /** Where each of the named {@link #entries} is in the vector. */
  public int[] positions(List<String> names) {
    return names.stream().mapToInt(entries()::indexOf).toArray();
  }
}
