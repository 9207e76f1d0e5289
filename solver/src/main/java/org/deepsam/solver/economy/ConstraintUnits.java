package org.deepsam.solver.economy;

import org.deepsam.common.Vectors;
import org.deepsam.solver.graph.Node;

/** The units in which a model's constraints are held to a tolerance. */
public final class ConstraintUnits {
  private ConstraintUnits() {}

  /**
   * The unit of each entry that must not be negative. Some are masses and some are not, so where
   * masses are far from one, each takes its own size at the guess.
   */
  public static double[] of(Economy economy) {
    Layout nonNegative = economy.nonNegative();
    double mass = economy.unknowns().massUnit();
    if (mass == 1) {
      return Vectors.tabulate(nonNegative.size(), e -> 1);
    }
    Node atGuess =
        economy
            .terms(
                economy.guessValues(),
                Node.constant(economy.unknowns().guessCells()),
                Node.constant(economy.stationary().shares()),
                Node.constant(economy.bounds().centre()))
            .nonNegative();
    return Vectors.tabulate(
        nonNegative.size(),
        e ->
            Math.max(
                Math.min(1, mass),
                Math.min(
                    Math.max(1, mass),
                    Vectors.unit(
                        Node.of(nonNegative.pick(nonNegative.nameAt(e), atGuess)).values()))));
  }
}
