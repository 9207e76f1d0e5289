package org.deepsam.simulation.simulator;

import java.util.List;
import java.util.function.BiFunction;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.steady.SteadyStates;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Standard deviations under a symmetric two-state shock, by linearising. It uses no network and no
 * path.
 */
final class FirstOrder {
  private static final double STEP = 1e-5;
  private static final double PSEUDO_TIME = 0.25;
  private static final int ROUNDS = 200;

  private FirstOrder() {}

  static double[] standardDeviations(Economy economy, double[] parameters) {
    SteadyState steady = SteadyStates.atMeanState(economy).require(parameters);
    int n = economy.valueCount();
    // x = (v, g, z), with z = ±1 for the two states.
    Node x = Node.input(2 * n + 1);
    Node z = x.slice(2 * n, 1);
    Terms terms =
        economy.terms(
            x.slice(0, n),
            x.slice(n, n),
            Node.concat(List.of(z.times(-0.5).plus(0.5), z.times(0.5).plus(0.5))),
            Node.constant(parameters));
    BatchFunction function =
        new BatchFunction(
            new ProgramBuilder(new ReferenceEngine(), 1),
            List.of(x),
            Node.concat(List.of(terms.flow(), terms.drift(), terms.observables())));
    int m = economy.observables().size();
    DMatrixRMaj all = new DMatrixRMaj(2 * n + m, 2 * n + 1);
    for (int k = 0; k <= 2 * n; k++) {
      for (int side : new int[] {-1, 1}) {
        double[] point = Vectors.concat(steady.values(), steady.distribution(), new double[1]);
        point[k] += side * STEP;
        double[] value = function.at(point);
        for (int row = 0; row < value.length; row++) {
          all.add(row, k, side * value[row] / (2 * STEP));
        }
      }
    }
    int[] rows = {0, n, 2 * n, 2 * n + m};
    int[] columns = {0, n, 2 * n, 2 * n + 1};
    BiFunction<Integer, Integer, DMatrixRMaj> d =
        (r, c) -> CommonOps_DDRM.extract(all, rows[r], rows[r + 1], columns[c], columns[c + 1]);

    // dv = P dg + h z, and dg' = A dg + b z.
    DMatrixRMaj p = new DMatrixRMaj(n, n);
    for (int round = 0; round < ROUNDS; round++) {
      DMatrixRMaj left = add(d.apply(0, 0), times(p, d.apply(1, 0)));
      DMatrixRMaj error = add(add(times(left, p), d.apply(0, 1)), times(p, d.apply(1, 1)));
      p = add(p, implicitStep(left, error, add(times(d.apply(1, 0), p), d.apply(1, 1))));
    }
    double decay = 2 * economy.process().generator().get(0, 1);
    DMatrixRMaj h =
        times(
            resolvent(decay, add(d.apply(0, 0), times(p, d.apply(1, 0)))),
            add(d.apply(0, 2), times(p, d.apply(1, 2))));
    DMatrixRMaj a = add(times(d.apply(1, 0), p), d.apply(1, 1));
    DMatrixRMaj b = add(times(d.apply(1, 0), h), d.apply(1, 2));
    DMatrixRMaj withShock = times(resolvent(decay, a), b);
    DMatrixRMaj variance = new DMatrixRMaj(n, n);
    for (int round = 0; round < ROUNDS; round++) {
      DMatrixRMaj half = add(times(a, variance), times(b, transpose(withShock)));
      variance = add(variance, implicitStep(a, add(half, transpose(half)), transpose(a)));
    }
    DMatrixRMaj onG = add(times(d.apply(2, 0), p), d.apply(2, 1));
    DMatrixRMaj onZ = add(times(d.apply(2, 0), h), d.apply(2, 2));
    DMatrixRMaj own = times(times(onG, variance), transpose(onG));
    DMatrixRMaj cross = times(onG, withShock);
    return Vectors.tabulate(
        m, k -> Math.sqrt(own.get(k, k) + 2 * onZ.get(k) * cross.get(k) + onZ.get(k) * onZ.get(k)));
  }

  private static DMatrixRMaj implicitStep(DMatrixRMaj left, DMatrixRMaj error, DMatrixRMaj right) {
    DMatrixRMaj step =
        times(times(resolvent(1 / PSEUDO_TIME, left), error), resolvent(1 / PSEUDO_TIME, right));
    CommonOps_DDRM.scale(1 / PSEUDO_TIME, step);
    return step;
  }

  private static DMatrixRMaj resolvent(double shift, DMatrixRMaj matrix) {
    DMatrixRMaj result = CommonOps_DDRM.identity(matrix.numRows);
    CommonOps_DDRM.add(shift, result, -1, matrix, result);
    CommonOps_DDRM.invert(result);
    return result;
  }

  private static DMatrixRMaj times(DMatrixRMaj a, DMatrixRMaj b) {
    return CommonOps_DDRM.mult(a, b, null);
  }

  private static DMatrixRMaj add(DMatrixRMaj a, DMatrixRMaj b) {
    return CommonOps_DDRM.add(a, b, null);
  }

  private static DMatrixRMaj transpose(DMatrixRMaj a) {
    return CommonOps_DDRM.transpose(a, null);
  }
}
