package org.deepsam.language;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.deepsam.solver.graph.Axis;

/**
 * An index of a model, or the states of one of its shocks.
 *
 * @param set the name of the first index over the same entries
 * @param values what each entry stands for in arithmetic; none if the entries are labels
 */
record Index(Axis axis, String set, List<Formula> values) {
  String name() {
    return axis.name();
  }

  int size() {
    return axis.size();
  }

  /** The entries of a list of words. */
  static Axis labelled(Source source, String name, List<Formula> labels) {
    Set<String> seen = new LinkedHashSet<>();
    for (Formula label : labels) {
      if (label.kind() != Formula.Kind.NAME || !seen.add(label.text())) {
        throw source.error(label.at(), "Each label must be a word, and differ from the others.");
      }
    }
    return new Axis(name, List.copyOf(seen));
  }
}
