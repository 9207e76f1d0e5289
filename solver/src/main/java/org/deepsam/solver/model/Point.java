package org.deepsam.solver.model;

import org.deepsam.solver.graph.Tensor;

/** Where the equations are evaluated. */
public interface Point {
  Tensor values();

  /** The prices that clear the markets, with the axes of {@link Model#guessPrices}. */
  default Tensor prices() {
    throw new IllegalArgumentException("the model reads prices, but has no guessPrices");
  }

  Tensor distribution();

  /**
   * The distribution that agents see and that sets prices. It differs from {@link #distribution}
   * only when a {@link Model#population} has been drawn from that.
   */
  Tensor population();

  /** A constant if the parameter is fixed, and an input of the network if it is free. */
  Tensor parameter(Parameter parameter);

  /** The current aggregate state's entry of a tensor that has the {@link MarkovChain#axis}. */
  Tensor current(Tensor byState);

  /**
   * The level of an Ornstein-Uhlenbeck shock with mean zero. Naming it declares it, so a model must
   * name all its shocks at every point.
   *
   * @param sd its standard deviation in the long run, from parameters alone
   * @param reversion how fast it decays, a year, from parameters alone
   */
  default Tensor shock(String name, Tensor sd, Tensor reversion) {
    throw new IllegalArgumentException("the shock " + name + " has no value here");
  }
}
