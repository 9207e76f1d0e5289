package org.deepsam.language;

import org.deepsam.solver.graph.Arithmetic;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;

/**
 * Conditions are 1 where true and 0 where false. One about NaN is NaN, unless the other side of an
 * {@code and} or an {@code or} settles it.
 */
final class Conditions {
  private static final Tensor FALSE = Tensor.of(0);
  private static final Tensor TRUE = Tensor.of(1);

  private Conditions() {}

  static Tensor isEqual(Tensor x, Tensor y) {
    return Arithmetic.ifAbove(x, y, FALSE, Arithmetic.ifAbove(y, x, FALSE, TRUE));
  }

  static Tensor not(Tensor x) {
    return isEqual(x, FALSE);
  }

  /** Any number but zero is true. */
  static Tensor choose(Tensor condition, Tensor yes, Tensor no) {
    return Arithmetic.ifAbove(Node.of(condition).abs().over(condition.axes()), FALSE, yes, no);
  }

  static Tensor and(Tensor x, Tensor y) {
    Tensor xFails = not(x);
    Tensor yFails = not(y);
    return Arithmetic.ifAbove(
        surely(xFails).plus(surely(yFails)),
        FALSE,
        FALSE,
        xFails.complement().times(yFails.complement()));
  }

  static Tensor or(Tensor x, Tensor y) {
    return and(not(x), not(y)).complement();
  }

  private static Tensor surely(Tensor condition) {
    return Node.of(condition).map(Elementwise.STEP).over(condition.axes());
  }
}
