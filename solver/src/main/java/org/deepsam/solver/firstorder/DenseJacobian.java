package org.deepsam.solver.firstorder;

import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;

/** ∂F/∂x in a steady state, by its blocks. */
record DenseJacobian(Economy economy, Dense whole) {
  Dense flowByValues() {
    return whole.block(0, values(), 0, values());
  }

  Dense flowByCells() {
    return whole.block(0, values(), values(), whole.rows());
  }

  Dense driftByValues() {
    return whole.block(values(), whole.rows(), 0, values());
  }

  Dense driftByCells() {
    return whole.block(values(), whole.rows(), values(), whole.rows());
  }

  private int values() {
    return economy.valueCount();
  }

  /** A, by which a departure of the distribution decays. */
  Dense motion(Dense slope) {
    return driftByCells().plus(driftByValues().times(slope));
  }

  /** L, the residual that a lasting error in the values leaves. */
  Dense feedback(Dense slope) {
    return flowByValues().plus(slope.times(driftByValues()).scaledRows(economy.dynamic()));
  }

  /** Empty if there is no unique stable solution. */
  Optional<Dense> slope() {
    try {
      return Optional.of(slope(""));
    } catch (UntrustedResultException e) {
      return Optional.empty();
    }
  }

  /** D. The prices have no time derivative, so they are solved for first. */
  Dense slope(String place) {
    double[] inertia = economy.unknowns().inertia();
    int[] moving = IntStream.range(0, inertia.length).filter(e -> inertia[e] != 0).toArray();
    int[] clearing = IntStream.range(0, inertia.length).filter(e -> inertia[e] == 0).toArray();
    Dense system = whole.select(moving, moving);
    Dense prices = Dense.zeros(0, moving.length);
    if (clearing.length > 0) {
      prices =
          whole
              .select(clearing, clearing)
              .inverse()
              .times(whole.select(clearing, moving))
              .times(-1);
      if (!prices.isFinite()) {
        throw new UntrustedResultException(
            "the prices cannot clear the markets"
                + place
                + ", because with the values and the distribution held, some excess demand does not"
                + " respond to them. Check the equation that each price clears.");
      }
      system = system.plus(whole.select(moving, clearing).times(prices));
    }
    Dense stable =
        StableSubspace.slope(
            system.scaledRows(Vectors.tabulate(moving.length, e -> inertia[moving[e]])),
            values() - clearing.length,
            place);
    return clearing.length == 0
        ? stable
        : stable.above(prices.times(stable.above(Dense.identity(stable.columns()))));
  }
}
