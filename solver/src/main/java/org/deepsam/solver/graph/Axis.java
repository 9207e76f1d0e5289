package org.deepsam.solver.graph;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A named index of a tensor. Tensors line up by axis, never by position.
 *
 * @param labels one for each entry; they name the entries of a vector observable
 */
public record Axis(String name, List<String> labels) {
  public Axis {
    labels = List.copyOf(labels);
    if (labels.isEmpty()) {
      throw new IllegalArgumentException("axis " + name + " has no entries");
    }
  }

  /** An axis whose entries are labelled 1 to {@code size}. */
  public static Axis of(String name, int size) {
    return new Axis(name, IntStream.rangeClosed(1, size).mapToObj(Integer::toString).toList());
  }

  /** The same entries under another name, for a second index over one set. */
  public Axis alias(String otherName) {
    return new Axis(otherName, labels);
  }

  public int size() {
    return labels.size();
  }

  @Override
  public String toString() {
    return name + "[" + size() + "]";
  }
}
