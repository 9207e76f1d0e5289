package org.deepsam.surrogate.estimation;

import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Minimises ½ sᵀHs + gᵀs with x + s in the unit cube, by an active-set method. H is positive
 * definite.
 */
final class BoundedQuadratic {
  private BoundedQuadratic() {}

  /** Returns x + s, with a coordinate on a bound exactly 0 or 1. */
  static double[] minimise(double[][] h, double[] g, double[] x) {
    int n = x.length;
    double[] y = x.clone();
    boolean[] held = new boolean[n];
    for (int round = 0; round < 20 * n; round++) {
      double[] move = newtonMove(h, slope(h, g, Vectors.minus(y, x)), held);
      int blocker = -1;
      double length = 1;
      for (int p = 0; p < n; p++) {
        double room = move[p] == 0 ? 1 : (move[p] > 0 ? 1 - y[p] : y[p]) / Math.abs(move[p]);
        if (room < length) {
          length = room;
          blocker = p;
        }
      }
      for (int p = 0; p < n; p++) {
        y[p] = Math.min(1, Math.max(0, y[p] + length * move[p]));
      }
      if (blocker >= 0) {
        y[blocker] = move[blocker] > 0 ? 1 : 0;
        held[blocker] = true;
        continue;
      }
      double[] slope = slope(h, g, Vectors.minus(y, x));
      OptionalInt inward =
          IntStream.range(0, n)
              .filter(p -> held[p] && (y[p] == 0 ? slope[p] < 0 : slope[p] > 0))
              .findFirst();
      if (inward.isEmpty()) {
        break;
      }
      held[inward.getAsInt()] = false;
    }
    return y;
  }

  private static double[] slope(double[][] h, double[] g, double[] step) {
    return Vectors.tabulate(g.length, p -> g[p] + Vectors.dot(h[p], step));
  }

  private static double[] newtonMove(double[][] h, double[] slope, boolean[] held) {
    int n = slope.length;
    DMatrixRMaj system = new DMatrixRMaj(n, n);
    for (int a = 0; a < n; a++) {
      for (int b = 0; b < n; b++) {
        system.set(a, b, held[a] || held[b] ? (a == b ? 1 : 0) : h[a][b]);
      }
    }
    DMatrixRMaj move = new DMatrixRMaj(n, 1);
    boolean solved =
        CommonOps_DDRM.solveSPD(
            system,
            DMatrixRMaj.wrap(n, 1, Vectors.tabulate(n, p -> held[p] ? 0 : -slope[p])),
            move);
    return solved ? move.data : new double[n];
  }
}
