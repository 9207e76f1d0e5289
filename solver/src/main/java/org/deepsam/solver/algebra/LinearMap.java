package org.deepsam.solver.algebra;

import java.util.function.UnaryOperator;

/** A matrix that can only be applied, so that its storage stays its own concern. */
public interface LinearMap {
  int columns();

  /** Applies it to each column. */
  Dense times(Dense block);

  /** Applies its transpose to each column. */
  Dense transposeTimes(Dense block);

  default double[] times(double[] vector) {
    return times(Dense.column(vector)).entries();
  }

  static LinearMap of(int columns, UnaryOperator<Dense> function) {
    return of(
        columns, function, block -> function.apply(Dense.identity(columns)).transposeTimes(block));
  }

  static LinearMap of(int columns, UnaryOperator<Dense> function, UnaryOperator<Dense> transposed) {
    return new LinearMap() {
      @Override
      public int columns() {
        return columns;
      }

      @Override
      public Dense times(Dense block) {
        return function.apply(block);
      }

      @Override
      public Dense transposeTimes(Dense block) {
        return transposed.apply(block);
      }
    };
  }

  static LinearMap identity(int size) {
    return of(size, block -> block, block -> block);
  }

  default Dense toDense() {
    return times(Dense.identity(columns()));
  }
}
