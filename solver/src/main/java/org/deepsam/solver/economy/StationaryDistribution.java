package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.MarkovChain;

/** Where a Markov chain spends its time in the end. */
public record StationaryDistribution(double[] shares, boolean unique) {
  public static final int SHORT_CHAIN = 9;

  /** Of the commonest state's share: about 4.5 standard deviations of a normal process. */
  private static final double RARE = 4e-5;

  /** A state that the chain leaves for good is not rare: an experiment may start there. */
  private static final double TRANSIENT = 1e-200;

  private static final int SQUARINGS = 60;

  /** If the chain splits into parts that never meet, the shares are those from a uniform start. */
  public static StationaryDistribution of(MarkovChain chain) {
    int n = chain.size();
    double clock = 1 + 2 * IntStream.range(0, n).mapToDouble(chain::exitRate).max().orElse(0);
    Dense limit = generator(n, chain::rate).map(rate -> rate / clock).plus(Dense.identity(n));
    double[] ones = Vectors.tabulate(n, z -> 1);
    for (int squaring = 0; squaring < SQUARINGS; squaring++) {
      Dense square = limit.times(limit);
      double[] sums = square.times(ones);
      limit = Dense.tabulate(n, n, (from, to) -> square.get(from, to) / sums[from]);
    }
    double[] entries = limit.entries();
    double[] totals = limit.transposeTimes(ones);
    double[] shares = Vectors.tabulate(n, z -> totals[z] / n);
    boolean unique =
        IntStream.range(0, n * n).allMatch(e -> Math.abs(entries[e] - shares[e % n]) < 1e-9);
    return new StationaryDistribution(shares, unique);
  }

  /**
   * The states that training and the certificate dwell on: all of a short chain, and of a long one
   * those that a simulation may visit.
   */
  public int[] commonStates() {
    double least = shares.length <= SHORT_CHAIN ? 0 : RARE * Vectors.maxAbs(shares);
    return IntStream.range(0, shares.length)
        .filter(z -> shares[z] >= least || shares[z] < TRANSIENT)
        .toArray();
  }

  /** A few of the {@link #commonStates}, evenly spread, for work that is too dear to do in each. */
  public int[] representativeStates() {
    int[] common = commonStates();
    return common.length <= SHORT_CHAIN
        ? common
        : IntStream.range(0, SHORT_CHAIN)
            .map(k -> common[k * (common.length - 1) / (SHORT_CHAIN - 1)])
            .toArray();
  }

  /** The state at a quantile of the shares. */
  public int stateAt(double quantile) {
    int state = 0;
    for (double below = shares[0];
        below <= quantile && state + 1 < shares.length;
        below += shares[state]) {
      state++;
    }
    return state;
  }

  /** The rates of switching, with each state's rate of exit taken off the diagonal. */
  public static Dense generator(int states, Tensor.Cell rate) {
    Dense generator = Dense.zeros(states, states);
    for (int z = 0; z < states; z++) {
      int from = z;
      double[] row = Vectors.tabulate(states, to -> rate.at(from, to));
      row[z] = -Arrays.stream(row).sum();
      System.arraycopy(row, 0, generator.entries(), z * states, states);
    }
    return generator;
  }
}
