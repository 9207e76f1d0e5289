package org.deepsam.solver.economy;

import java.util.stream.IntStream;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.model.MarkovChain;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Where a Markov chain spends its time in the end. */
public record LongRun(double[] shares, boolean unique) {
  private static final int SQUARINGS = 60;

  /** If the chain splits into parts that never meet, the shares are those from a uniform start. */
  public static LongRun of(MarkovChain chain) {
    int n = chain.size();
    double clock = 1 + 2 * IntStream.range(0, n).mapToDouble(chain::exitRate).max().orElse(0);
    DMatrixRMaj limit = new DMatrixRMaj(n, n);
    for (int from = 0; from < n; from++) {
      for (int to = 0; to < n; to++) {
        limit.set(
            from, to, from == to ? 1 - chain.exitRate(from) / clock : chain.rate(from, to) / clock);
      }
    }
    for (int squaring = 0; squaring < SQUARINGS; squaring++) {
      limit = CommonOps_DDRM.mult(limit, limit, null);
      CommonOps_DDRM.divideRows(CommonOps_DDRM.sumRows(limit, null).data, limit);
    }
    double[] entries = limit.data;
    double[] totals = CommonOps_DDRM.sumCols(limit, null).data;
    double[] shares = Vectors.tabulate(n, z -> totals[z] / n);
    boolean unique =
        IntStream.range(0, n * n).allMatch(e -> Math.abs(entries[e] - shares[e % n]) < 1e-9);
    return new LongRun(shares, unique);
  }
}
