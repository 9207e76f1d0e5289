package org.deepsam.solver.engine.simd;

import org.deepsam.solver.graph.Elementwise;
import org.jspecify.annotations.Nullable;

/** One entry of a graph, in every lane. It gets a row of the arena unless it is fused away. */
final class Scalar {
  enum Kind {
    ONE,
    INPUT,
    /** Σ scales[t]·operands[t]. */
    SUM,
    PRODUCT,
    /**
     * function(scales[0]·x), where x is the one operand or, in a sigmoid, may be the difference of
     * two.
     */
    MAP,
    /** A choice, with each of its four operands times its scale. */
    CHOOSE,
    /** An output of the matrix product that is its one operand. */
    ENTRY,
    /** A layer applied to its operands. It has no row of its own. */
    DENSE
  }

  final int id;
  final Kind kind;
  final Scalar[] operands;
  final double[] scales;
  final @Nullable Elementwise function;

  Scalar(int id, Kind kind, Scalar[] operands, double[] scales, @Nullable Elementwise function) {
    this.id = id;
    this.kind = kind;
    this.operands = operands;
    this.scales = scales;
    this.function = function;
  }
}
