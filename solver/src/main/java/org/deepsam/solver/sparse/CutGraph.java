package org.deepsam.solver.sparse;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Sparse;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * Equations F(x) in which every long sum is an unknown of its own, with the equation sum − unknown
 * = 0. That leaves each equation few terms, so that a sparse Jacobian can be carried through the
 * graph, node by node. Safe for many threads.
 */
final class CutGraph {
  /** Of a Jacobian's entries to its rows and columns. Past this it is not sparse. */
  private static final int MOST_ENTRIES = 40;

  private final Node x;
  private final Node free;

  /** Each sum, with the position of its first unknown, in the order of their need. */
  private final Map<Node, Integer> sums = new LinkedHashMap<>();

  private final Map<Node, Node> slopes = new HashMap<>();
  private final int size;

  CutGraph(Node equations, Node x, Node free) {
    this.x = x;
    this.free = free;
    Set<Node> moving = new HashSet<>(Set.of(x));
    int next = x.size();
    for (Node node : Node.inOrder(List.of(equations))) {
      if (node.operands().stream().anyMatch(moving::contains)) {
        moving.add(node);
        if (node.op() == Node.Op.MAP) {
          slopes.put(node, ForwardMode.slope(node));
        }
        if (BorderedSystem.isLongSum(node)) {
          sums.put(node, next);
          next += node.size();
        }
      }
    }
    size = next;
  }

  /** Of x and the sums together. */
  int size() {
    return size;
  }

  /** x, followed by the sums that it gives. */
  double[] withSums(double[] point, double[] parameters) {
    Pass pass = new Pass(Arrays.copyOf(point, size), parameters);
    sums.forEach(
        (sum, first) -> System.arraycopy(pass.computed(sum), 0, pass.point, first, sum.size()));
    return pass.point;
  }

  Pass at(double[] point, double[] parameters) {
    return new Pass(point, parameters);
  }

  /** The graph at one point, with each node computed when it is first needed. */
  final class Pass {
    private final double[] point;
    private final Map<Node, double[]> values = new HashMap<>();

    private Pass(double[] point, double[] parameters) {
      this.point = point;
      values.put(x, Arrays.copyOf(point, x.size()));
      values.put(free, parameters);
    }

    double[] value(Node root) {
      if (!values.containsKey(root)) {
        for (Node node :
            Node.inOrder(
                List.of(root), other -> sums.containsKey(other) || values.containsKey(other))) {
          Integer first = sums.get(node);
          if (!values.containsKey(node)) {
            values.put(
                node,
                first == null
                    ? computed(node)
                    : Arrays.copyOfRange(point, first, first + node.size()));
          }
        }
      }
      return Objects.requireNonNull(values.get(root));
    }

    private double[] computed(Node node) {
      return node.evaluate(node.operands().stream().map(this::value).toList());
    }

    /** The sums' own equations. */
    double[] sumErrors() {
      return Vectors.concat(
          sums.keySet().stream()
              .map(sum -> Vectors.minus(computed(sum), value(sum)))
              .toArray(double[][]::new));
    }

    /**
     * A node's Jacobian in some of the unknowns, and with {@code ofSums}, that of the sums'
     * equations below it.
     */
    Sparse jacobian(Node root, IntPredicate columns, boolean ofSums) {
      return new Tangents(this, columns).of(root, ofSums).orElseThrow();
    }
  }

  /** Every entry that may be other than zero somewhere. Empty if there are too many. */
  Optional<Sparse> pattern(Node root) {
    return new Tangents(null, column -> true).of(root, true);
  }

  /** The nodes' Jacobians at a point, or with no point their patterns. */
  private final class Tangents {
    private final @Nullable Pass at;
    private final IntPredicate columns;
    private final Map<Node, Sparse> known = new HashMap<>();

    Tangents(@Nullable Pass at, IntPredicate columns) {
      this.at = at;
      this.columns = columns;
    }

    Optional<Sparse> of(Node root, boolean ofSums) {
      List<Node> roots =
          Stream.concat(
                  Stream.of(root),
                  sums.keySet().stream().filter(sum -> ofSums).map(sum -> sum.operand(0)))
              .toList();
      List<Node> order = Node.inOrder(roots, sums::containsKey);
      Map<Node, Node> lastUse = new HashMap<>();
      order.forEach(node -> node.operands().forEach(operand -> lastUse.put(operand, node)));
      for (Node node : order) {
        boolean isUnknown = node == x || sums.containsKey(node);
        if (isUnknown || node.operands().stream().anyMatch(known::containsKey)) {
          Sparse tangent = isUnknown ? seed(node) : rule(node);
          if (at == null && tangent.count() > (long) MOST_ENTRIES * (node.size() + size)) {
            return Optional.empty();
          }
          if (tangent.count() > 0) {
            known.put(node, tangent);
          }
        }
        node.operands().stream()
            .filter(operand -> lastUse.get(operand) == node && !roots.contains(operand))
            .forEach(known::remove);
      }
      Sparse.Builder all =
          new Sparse.Builder(
              root.size() + (ofSums ? size - x.size() : 0), size, tangent(root).count());
      append(all, tangent(root));
      sums.forEach(
          (sum, first) -> {
            Sparse terms = ofSums ? rule(sum) : none(0);
            for (int row = 0; row < terms.rows(); row++) {
              all.add(1, terms, row);
              if (columns.test(first + row)) {
                all.add(first + row, -1);
              }
              all.endRow();
            }
          });
      return Optional.of(all.build());
    }

    private Sparse seed(Node node) {
      int first = sums.getOrDefault(node, 0);
      Sparse.Builder seed = new Sparse.Builder(node.size(), size, node.size());
      for (int column = first; column < first + node.size(); column++) {
        if (columns.test(column)) {
          seed.add(column, 1);
        }
        seed.endRow();
      }
      return seed.build();
    }

    private Sparse none(int rows) {
      return new Sparse.Builder(rows, size, 0).build();
    }

    private Sparse tangent(Node node) {
      return Objects.requireNonNullElseGet(known.get(node), () -> none(node.size()));
    }

    private static void append(Sparse.Builder builder, Sparse rows) {
      for (int row = 0; row < rows.rows(); row++) {
        builder.add(1, rows, row);
        builder.endRow();
      }
    }

    /** In a pattern, only a constant can be zero. */
    private double[] factors(Node node) {
      return at != null ? at.value(node) : node.isConstant() ? node.values() : ones(node);
    }

    private static double[] ones(Node node) {
      double[] ones = new double[node.size()];
      Arrays.fill(ones, 1);
      return ones;
    }

    private Sparse rule(Node node) {
      Sparse first = tangent(node.operand(0));
      return switch (node.op()) {
        case SELECT -> first.selectRows(node.index());
        case SCATTER -> first.sumRows(node.index(), node.size());
        case CONCAT -> {
          List<Sparse> parts = node.operands().stream().map(this::tangent).toList();
          Sparse.Builder all =
              new Sparse.Builder(node.size(), size, parts.stream().mapToInt(Sparse::count).sum());
          parts.forEach(part -> append(all, part));
          yield all.build();
        }
        case ADD -> {
          Sparse second = tangent(node.operand(1));
          if (first.count() == 0 || second.count() == 0) {
            yield first.count() == 0 ? second : first;
          }
          yield first.mix(ones(node), second, ones(node));
        }
        case MULTIPLY ->
            first.mix(factors(node.operand(1)), tangent(node.operand(1)), factors(node.operand(0)));
        case MAP ->
            first.mix(
                factors(Objects.requireNonNull(slopes.get(node))),
                none(node.size()),
                new double[node.size()]);
        case CHOOSE -> {
          double[] left = factors(node.operand(0));
          double[] right = factors(node.operand(1));
          yield tangent(node.operand(2))
              .mix(
                  Vectors.tabulate(left.length, e -> at == null || left[e] > right[e] ? 1 : 0),
                  tangent(node.operand(3)),
                  Vectors.tabulate(left.length, e -> at == null || left[e] <= right[e] ? 1 : 0));
        }
        default -> throw new IllegalStateException("a model's equations have no " + node.op());
      };
    }
  }
}
