package org.deepsam.solver.firstorder;

import java.util.Optional;
import org.deepsam.common.UntrustedResultException;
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

  /** D. */
  Dense slope(String place) {
    return new Pencil(whole, economy.unknowns().inertia())
        .stable(place)
        .block(0, values(), 0, economy.cellCount());
  }
}
