package org.deepsam.solver.firstorder;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;

/**
 * Solves (B_z·x_z − Σ_z′ λ(z, z′)·M·x_z′) = f_z for all aggregate states at once, by block
 * elimination. M is diagonal, and blocks that stay zero cost nothing, so a chain that only moves to
 * neighbouring states takes time in proportion to its length.
 */
final class CoupledStates implements UnaryOperator<double[]> {
  /** Multiplications. Past this, distant switches are treated as nearer ones. */
  private static final double WORK_BUDGET = 2e9;

  private final int states;
  private final int size;

  /**
   * In each row z: multipliers left of the diagonal, the inverse pivot on it, and the rest right.
   */
  private final List<Map<Integer, Dense>> rows = new ArrayList<>();

  CoupledStates(List<Dense> blocks, Dense generator, double[] mask) {
    states = blocks.size();
    size = mask.length;
    int band = (int) Math.max(1, Math.sqrt(WORK_BUDGET / states / Math.pow(size, 3)));
    for (int z = 0; z < states; z++) {
      Map<Integer, Dense> row = new TreeMap<>(Map.of(z, blocks.get(z)));
      for (int to = 0; to < states; to++) {
        if (generator.get(z, to) != 0) {
          row.merge(
              Math.max(z - band, Math.min(z + band, to)),
              Dense.diagonal(mask).times(-generator.get(z, to)),
              Dense::plus);
        }
      }
      rows.add(row);
      eliminate(z);
    }
  }

  private Dense block(Map<Integer, Dense> row, int column) {
    return Objects.requireNonNull(row.get(column));
  }

  private void eliminate(int z) {
    Map<Integer, Dense> row = rows.get(z);
    for (int k = 0; k < z; k++) {
      if (row.containsKey(k)) {
        Dense multiplier = block(row, k).times(block(rows.get(k), k));
        row.put(k, multiplier);
        for (Map.Entry<Integer, Dense> above : rows.get(k).entrySet()) {
          if (above.getKey() > k) {
            row.merge(above.getKey(), multiplier.times(above.getValue()).times(-1), Dense::plus);
          }
        }
      }
    }
    row.put(z, block(row, z).inverse());
  }

  @Override
  public double[] apply(double[] f) {
    double[][] x = new double[states][];
    for (int z = 0; z < states; z++) {
      x[z] = Arrays.copyOfRange(f, z * size, (z + 1) * size);
      subtract(x, z, 0, z);
    }
    for (int z = states - 1; z >= 0; z--) {
      subtract(x, z, z + 1, states);
      x[z] = block(rows.get(z), z).times(x[z]);
    }
    return Vectors.concat(x);
  }

  private void subtract(double[][] x, int z, int from, int to) {
    rows.get(z)
        .forEach(
            (k, block) -> {
              if (k >= from && k < to) {
                Vectors.addScaled(x[z], -1, block.times(x[k]));
              }
            });
  }
}
