package org.deepsam.solver.paths;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.lang3.ArrayUtils;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.model.MarkovChain;

/**
 * Plain random paths of an economy's chain at some parameters, from its stationary distribution.
 */
public final class ChainDraws {
  private final MarkovChain chain;
  private final StationaryDistribution stationary;

  public ChainDraws(Economy economy, double[] parameters) {
    chain = economy.process().chainAt(parameters);
    stationary =
        economy.process().hasFreeSpeeds() ? StationaryDistribution.of(chain) : economy.stationary();
  }

  public int stateAt(double quantile) {
    return stationary.stateAt(quantile);
  }

  /**
   * For each of some rising times, the states entered since the one before, or else the present
   * state. The path starts at time zero. Under other rates, the same stream gives the same states
   * with spells of other lengths.
   */
  public List<int[]> visits(int first, double[] times, SplittableRandom random) {
    List<int[]> visits = new ArrayList<>();
    int state = first;
    double switchAt = random.nextExponential() / chain.exitRate(state);
    for (double time : times) {
      int[] entered = {};
      while (switchAt < time) {
        state = chain.destination(state, random.nextDouble());
        switchAt += random.nextExponential() / chain.exitRate(state);
        entered = ArrayUtils.add(entered, state);
      }
      visits.add(entered.length == 0 ? new int[] {state} : entered);
    }
    return visits;
  }
}
