package org.deepsam.solver.stepping;

import java.util.Arrays;
import java.util.function.Function;
import org.deepsam.common.Vectors;

/**
 * The second-order modified Patankar step (Burchard, Deleersnijder and Meister, 2003), for a drift
 * A·g + b in which A holds the rates of moving between nearby cells. Outflows are taken in
 * proportion to the new masses, so a step of any length keeps them positive and keeps their total.
 * Any other cell takes Heun's step. Arrays are by cell and lane, and every loop over the lanes is
 * one that the compiler can vectorise.
 */
public final class Patankar {
  /**
   * The drift at some point.
   *
   * @param rates a block of rows for each of the 2·width + 1 colours. A cell's row in a block is
   *     its inflow from the one cell near it whose place in the band has that remainder.
   */
  public record Drift(double[][] slope, double[][] rates) {}

  private final int[] cells;
  private final int width;
  private final int colours;
  private final double floor;

  /** The upper factor, by place in the band and distance beyond the diagonal. */
  private final double[][][] upper;

  /** The row that is being eliminated, with the diagonal in the middle. */
  private final double[][] row;

  private double[][] change = {};
  private double[][] right = {};
  private double[][] ratios = {};

  /**
   * @param cells in the order of the band
   * @param floor a mass below which rounding rules
   */
  public Patankar(int[] cells, int width, int lanes, double floor) {
    this.cells = cells;
    this.width = width;
    this.floor = floor;
    colours = 2 * width + 1;
    upper = new double[cells.length][width][lanes];
    row = new double[colours][lanes];
  }

  /**
   * The change over each lane's years, given the masses, their drift, and the drift after any
   * change. The next step overwrites it.
   */
  public double[][] step(
      double[][] masses, double[] years, Drift first, Function<double[][], Drift> after) {
    if (change.length != masses.length) {
      change = new double[masses.length][years.length];
      right = new double[masses.length][years.length];
      ratios = new double[masses.length][years.length];
    }
    for (int cell = 0; cell < masses.length; cell++) {
      System.arraycopy(first.slope[cell], 0, change[cell], 0, years.length);
    }
    solve(
        years,
        change,
        (entry, at, to, from) -> System.arraycopy(first.rates[at], 0, entry, 0, entry.length));
    Drift second = after.apply(change);

    for (int cell = 0; cell < masses.length; cell++) {
      System.arraycopy(first.slope[cell], 0, right[cell], 0, years.length);
      Vectors.addScaled(right[cell], 1, second.slope[cell]);
      ratio(ratios[cell], masses[cell], change[cell]);
    }
    solve(
        Vectors.tabulate(years.length, lane -> years[lane] / 2),
        right,
        (entry, at, to, from) ->
            both(
                entry,
                right[to],
                first.rates[at],
                second.rates[at],
                ratios[from],
                masses[from],
                change[from]));
    return right;
  }

  /** Of the old mass to the new. A cell that is not a mass has one. */
  private void ratio(double[] ratio, double[] mass, double[] change) {
    for (int lane = 0; lane < ratio.length; lane++) {
      ratio[lane] =
          mass[lane] > 0
              ? (mass[lane] + floor) / (Math.max(0, mass[lane] + change[lane]) + floor)
              : 1;
    }
  }

  /**
   * An entry of A₀·diag(ratio) + A₁, and what it adds to the right side when the unknown is the
   * change.
   */
  private static void both(
      double[] entry,
      double[] right,
      double[] first,
      double[] second,
      double[] ratio,
      double[] mass,
      double[] change) {
    for (int lane = 0; lane < entry.length; lane++) {
      entry[lane] = first[lane] * ratio[lane] + second[lane];
    }
    for (int lane = 0; lane < entry.length; lane++) {
      right[lane] += first[lane] * (ratio[lane] - 1) * mass[lane] - second[lane] * change[lane];
    }
  }

  /**
   * Fills in the entry that lies at a row of the rates, for the move between two cells. It may add
   * to the right side there.
   */
  private interface Entries {
    void fill(double[] entry, int at, int to, int from);
  }

  /**
   * x ← (I − h·A)⁻¹·h·x, by elimination. The columns of A sum to at most zero, so no pivoting is
   * needed.
   */
  private void solve(double[] years, double[][] x, Entries entries) {
    int n = cells.length;
    double[] rate = Vectors.tabulate(years.length, lane -> -1 / Math.max(years[lane], 1e-30));
    boolean[] banded = new boolean[x.length];
    for (int k = 0; k < n; k++) {
      banded[cells[k]] = true;
      // The row is of A − I/h, so the result is the negative of the change until the end.
      for (int other = k - width; other <= k + width; other++) {
        if (other < 0 || other >= n) {
          Arrays.fill(row[width + other - k], 0);
        } else {
          entries.fill(row[width + other - k], other % colours * n + k, cells[k], cells[other]);
        }
      }
      Vectors.addScaled(row[width], 1, rate);
      for (int pivot = Math.max(0, k - width); pivot < k; pivot++) {
        double[] factor = row[width + pivot - k];
        subtract(x[cells[k]], factor, x[cells[pivot]]);
        for (int beyond = 1; beyond <= width; beyond++) {
          subtract(row[width + pivot + beyond - k], factor, upper[pivot][beyond - 1]);
        }
      }
      invert(row[width]);
      multiply(x[cells[k]], x[cells[k]], row[width]);
      for (int beyond = 1; beyond <= width; beyond++) {
        multiply(upper[k][beyond - 1], row[width + beyond], row[width]);
      }
    }
    for (int k = n - 1; k >= 0; k--) {
      for (int beyond = 1; beyond <= Math.min(width, n - 1 - k); beyond++) {
        subtract(x[cells[k]], upper[k][beyond - 1], x[cells[k + beyond]]);
      }
    }
    for (int cell = 0; cell < x.length; cell++) {
      if (banded[cell]) {
        Vectors.scale(x[cell], -1);
      } else {
        multiply(x[cell], x[cell], years);
      }
    }
  }

  private static void subtract(double[] from, double[] x, double[] y) {
    for (int lane = 0; lane < from.length; lane++) {
      from[lane] -= x[lane] * y[lane];
    }
  }

  private static void multiply(double[] product, double[] x, double[] y) {
    for (int lane = 0; lane < x.length; lane++) {
      product[lane] = x[lane] * y[lane];
    }
  }

  private static void invert(double[] x) {
    for (int lane = 0; lane < x.length; lane++) {
      x[lane] = 1 / x[lane];
    }
  }
}
