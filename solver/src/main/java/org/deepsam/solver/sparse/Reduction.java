package org.deepsam.solver.sparse;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.deepsam.common.Parallel;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.BandedFactors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.algebra.LowRank;
import org.deepsam.solver.algebra.Sparse;
import org.deepsam.solver.algebra.SparsePlusLowRank;

/**
 * A linearised model in few unknowns: v = P·a, and b = Wᵀ·g, which is all that the border and the
 * observables ever learn of g. The reduced unknowns are a, b and the border.
 *
 * @param values P, with {@code valueTests} its dual
 * @param cellTests W, with {@code cells} its dual
 */
public record Reduction(
    BorderedSystem system, Dense values, Dense valueTests, Dense cells, Dense cellTests) {
  /** A year: the least of the shifts, which rise sixfold to the fastest rate. */
  private static final double SLOWEST = 0.02;

  private static final double RATIO = 6;

  /** Each pass puts its shifts between the earlier ones. */
  private static final double[] OFFSETS = {0, 0.5, 0.25, 0.75, 0.125, 0.625};

  /** A model's Jacobian in a steady state. */
  public record Linearised(BorderedSystem system, Sparse jacobian) {
    public static Linearised at(BorderedSystem system, double[] x, double[] parameters) {
      return new Linearised(system, system.jacobian(system.withSums(x, parameters), parameters));
    }

    /** The Jacobian of the equations as they were before the sums were cut. */
    public SparsePlusLowRank uncut() {
      int[] x = IntStream.range(0, system.unknowns()).toArray();
      int[] sums = IntStream.range(x.length, jacobian.rows()).toArray();
      Dense responses = jacobian.select(sums, x).toDense();
      return new SparsePlusLowRank(
          jacobian.select(x, x),
          new LowRank(
              jacobian.select(x, sums).toDense(),
              sums.length == 0
                  ? responses
                  : jacobian.select(sums, sums).toDense().inverse().times(responses).times(-1)));
    }

    /** (diag(shifts) − matrix)⁻¹, for a matrix over the values and the prices. */
    public LinearMap solveValues(SparsePlusLowRank matrix, double[] shifts) {
      return matrix.shiftedInverse(shifts, system.v, system.valueBand);
    }

    /** An implicit step of the many cells, while the values and the border stand still. */
    public LinearMap moveCells(double years, int cells) {
      BandedFactors factors =
          system.cellBand.factor(1 / years, jacobian.select(system.g, system.g));
      int[] banded = Arrays.stream(system.g).map(e -> e - system.flow.size()).toArray();
      return LinearMap.of(
          cells,
          block ->
              SparsePlusLowRank.within(banded, part -> factors.times(part).times(1 / years), block),
          block ->
              SparsePlusLowRank.within(
                  banded, part -> factors.transposeTimes(part).times(1 / years), block));
    }

    /** The first equation that has no finite derivative. */
    public OptionalInt undefinedRow() {
      IntStream.Builder rows = IntStream.builder();
      jacobian.forEach(
          (row, column, value) -> {
            if (!Double.isFinite(value)) {
              rows.add(Math.min(row, system.unknowns() - 1));
            }
          });
      return rows.build().findFirst();
    }

    /**
     * Ever larger reductions, each made when it is asked for. The rows are gradients in x that they
     * must carry too.
     */
    public Iterator<Reduction> reductions(Dense gradients) {
      double[] fastest = {1};
      jacobian.forEach(
          (row, column, value) ->
              fastest[0] =
                  Math.max(
                      fastest[0], row == column && system.inertia[row] != 0 ? Math.abs(value) : 0));
      int count = (int) Math.ceil(Math.log(fastest[0] / SLOWEST) / Math.log(RATIO));
      Krylov ofValues =
          new Krylov(
              jacobian.select(system.v, system.v),
              system.valueBand,
              jacobian.select(system.v, system.y).toDense(),
              SLOWEST);
      Krylov ofCells =
          new Krylov(
              jacobian.select(system.g, system.g).transpose(),
              system.cellBand,
              jacobian
                  .select(system.y, system.g)
                  .toDense()
                  .above(gradients.select(IntStream.range(0, gradients.rows()).toArray(), system.g))
                  .transpose(),
              SLOWEST);
      return Arrays.stream(OFFSETS)
          .mapToObj(
              offset -> {
                List<Dense[]> bases =
                    Parallel.map(
                        List.of(ofValues, ofCells),
                        basis -> {
                          basis.extend(
                              Vectors.tabulate(count, k -> SLOWEST * Math.pow(RATIO, k + offset)));
                          return new Dense[] {basis.basis(), basis.dual()};
                        });
                return new Reduction(
                    system, bases.get(0)[0], bases.get(0)[1], bases.get(1)[1], bases.get(1)[0]);
              })
          .iterator();
    }
  }

  /** The e of the reduced e·dx/dt = A·x. */
  public double[] inertia() {
    return Vectors.concat(
        Vectors.tabulate(values.columns(), e -> -1),
        Vectors.tabulate(cells.columns(), e -> 1),
        Vectors.select(system.inertia, system.y));
  }

  /** Its A. */
  public Dense project(Linearised model) {
    List<int[]> parts = List.of(system.v, system.g, system.y);
    Dense border = Dense.identity(system.y.length);
    List<Dense> left = List.of(valueTests, cellTests, border);
    List<Dense> right = List.of(values, cells, border);
    return IntStream.range(0, 3)
        .mapToObj(
            i ->
                IntStream.range(0, 3)
                    .mapToObj(
                        j -> {
                          Sparse block = model.jacobian.select(parts.get(i), parts.get(j));
                          return block.count() == 0
                              ? Dense.zeros(left.get(i).columns(), right.get(j).columns())
                              : left.get(i).transposeTimes(block.times(right.get(j)));
                        })
                    .reduce(Dense::beside)
                    .orElseThrow())
        .reduce(Dense::above)
        .orElseThrow();
  }

  /**
   * From reduced unknowns to x, column by column. The cells are right only in what W sees of them.
   */
  public Dense expand(Dense reduced) {
    int a = values.columns();
    int b = a + cells.columns();
    Dense stacked =
        values
            .times(reduced.block(0, a, 0, reduced.columns()))
            .above(cells.times(reduced.block(a, b, 0, reduced.columns())))
            .above(reduced.block(b, reduced.rows(), 0, reduced.columns()));
    int[] order = ArrayUtils.addAll(ArrayUtils.addAll(system.v, system.g), system.y);
    int[] rows = new int[order.length];
    IntStream.range(0, order.length).forEach(k -> rows[order[k]] = k);
    return stacked.selectRows(Arrays.copyOf(rows, system.unknowns()));
  }

  /** From columns of x to reduced unknowns. The long sums are left at zero. */
  public Dense reduce(Dense x) {
    return stacked(valueTests, cellTests, x);
  }

  /** From x to the reduced unknowns that are inherited from the past. */
  public Dense states() {
    int[] border = Arrays.stream(system.y).filter(e -> system.inertia[e] > 0).toArray();
    Dense states = Dense.zeros(cells.columns() + border.length, system.unknowns());
    for (int row = 0; row < states.rows(); row++) {
      int first = row * states.columns();
      if (row >= cells.columns()) {
        states.entries()[first + border[row - cells.columns()]] = 1;
      }
      for (int k = 0; k < system.g.length && row < cells.columns(); k++) {
        states.entries()[first + system.g[k]] = cellTests.get(k, row);
      }
    }
    return states;
  }

  /** From gradients in x to those in the reduced unknowns, column by column. */
  public Dense reduceGradients(Dense gradients) {
    return stacked(values, cells, gradients);
  }

  private Dense stacked(Dense ofValues, Dense ofCells, Dense x) {
    return ofValues
        .transposeTimes(x.selectRows(system.v))
        .above(ofCells.transposeTimes(x.selectRows(system.g)))
        .above(
            Dense.tabulate(
                system.y.length,
                x.columns(),
                (k, column) -> system.y[k] < x.rows() ? x.get(system.y[k], column) : 0));
  }
}
