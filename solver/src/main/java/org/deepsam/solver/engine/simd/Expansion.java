package org.deepsam.solver.engine.simd;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.deepsam.solver.engine.simd.Algebra.Term;
import org.deepsam.solver.engine.simd.Scalar.Kind;
import org.deepsam.solver.graph.Node;

/** Expands the nodes of a graph into scalars. Selecting, repeating and joining leave no trace. */
final class Expansion {
  /** A matrix product: operand k of its scalar is entry {@code terms[k]} of the node's operand. */
  record Dense(Node node, int[] terms, Scalar[] entries) {}

  final Algebra algebra = new Algebra();
  final Map<Node, Scalar[]> inputs = new LinkedHashMap<>();
  final Map<Scalar, Dense> products = new HashMap<>();
  private final Map<Node, Term[]> terms = new HashMap<>();

  Expansion(List<Node> nodes) {
    for (Node node : nodes) {
      terms.put(node, expand(node));
    }
  }

  Scalar[] plain(Node node) {
    return Arrays.stream(of(node)).map(algebra::plain).toArray(Scalar[]::new);
  }

  private Term[] of(Node node) {
    return Objects.requireNonNull(terms.get(node));
  }

  private Term[] expand(Node node) {
    int size = node.size();
    Term[] x = node.operands().isEmpty() ? new Term[0] : of(node.operand(0));
    Term[] y = node.operands().size() < 2 ? x : of(node.operand(1));
    return switch (node.op()) {
      case INPUT -> {
        Scalar[] entries = fresh(size, Kind.INPUT);
        inputs.put(node, entries);
        yield each(size, e -> new Term(1, entries[e]));
      }
      case CONSTANT -> each(size, e -> algebra.constant(node.values()[e]));
      case SELECT -> each(size, e -> x[node.index()[e]]);
      case SCATTER -> scatter(x, node.index(), size);
      case CONCAT ->
          node.operands().stream().flatMap(part -> Arrays.stream(of(part))).toArray(Term[]::new);
      case ADD -> each(size, e -> algebra.sum(x[e], y[e]));
      case MULTIPLY -> each(size, e -> algebra.product(x[e], y[e]));
      case MAP -> each(size, e -> algebra.map(node.function(), x[e]));
      case CHOOSE ->
          each(
              size,
              e -> algebra.choose(x[e], y[e], of(node.operand(2))[e], of(node.operand(3))[e]));
      case DENSE, DENSE_BACK -> dense(node, x);
    };
  }

  private Term[] scatter(Term[] source, int[] index, int size) {
    int[] counts = new int[size];
    for (int target : index) {
      counts[target]++;
    }
    Term[][] groups = new Term[size][];
    Arrays.setAll(groups, target -> new Term[counts[target]]);
    for (int e = 0; e < index.length; e++) {
      groups[index[e]][--counts[index[e]]] = source[e];
    }
    return each(size, target -> algebra.sum(groups[target]));
  }

  private Term[] dense(Node node, Term[] x) {
    int[] nonZero = IntStream.range(0, x.length).filter(k -> !x[k].isZero()).toArray();
    Scalar[] operands =
        Arrays.stream(nonZero).mapToObj(k -> algebra.plain(x[k])).toArray(Scalar[]::new);
    Scalar product = algebra.fresh(Kind.DENSE, operands);
    Scalar[] entries = fresh(node.size(), Kind.ENTRY, product);
    products.put(product, new Dense(node, nonZero, entries));
    return each(node.size(), e -> new Term(1, entries[e]));
  }

  private Scalar[] fresh(int count, Kind kind, Scalar... operands) {
    Scalar[] entries = new Scalar[count];
    Arrays.setAll(entries, e -> algebra.fresh(kind, operands));
    return entries;
  }

  private static Term[] each(int size, IntFunction<Term> entry) {
    Term[] result = new Term[size];
    Arrays.setAll(result, entry);
    return result;
  }
}
