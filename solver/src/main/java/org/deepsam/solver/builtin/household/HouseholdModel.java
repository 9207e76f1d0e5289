package org.deepsam.solver.builtin.household;

import org.deepsam.solver.economy.Hints;
import org.deepsam.solver.economy.Limits;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Point;

/**
 * What the approximations share. Marginal values span two orders of magnitude, so errors are
 * relative.
 */
abstract class HouseholdModel implements Model, Limits.Source {
  final Households households;

  HouseholdModel(Households households) {
    this.households = households;
  }

  @Override
  public MarkovChain states() {
    return households.productivity.states;
  }

  @Override
  public Tensor guessValues() {
    return households.guessValues();
  }

  @Override
  @Hints.NotForTraining
  public Tensor valueScale(Anchor steady) {
    return steady.values().times(0.05);
  }

  @Override
  @Hints.NotForTraining
  public Tensor residualWeight(Anchor steady) {
    return steady.values().pow(-1);
  }

  @Override
  public Limits limits(Point at) {
    return households.limits(at, equations(at));
  }
}
