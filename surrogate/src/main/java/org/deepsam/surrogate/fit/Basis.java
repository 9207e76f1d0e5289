package org.deepsam.surrogate.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * Products of Legendre polynomials on the unit cube, up to a total degree, lowest degrees first.
 */
final class Basis implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[][] powers;
  private final int degree;

  Basis(int dimensions, int degree) {
    this.degree = degree;
    List<int[]> all = new ArrayList<>();
    for (int total = 0; total <= degree; total++) {
      list(new int[dimensions], 0, total, all);
    }
    powers = all.toArray(int[][]::new);
  }

  private static void list(int[] powers, int dimension, int left, List<int[]> all) {
    boolean last = dimension == powers.length - 1;
    for (int power = last ? left : 0; power <= left; power++) {
      powers[dimension] = power;
      if (last) {
        all.add(powers.clone());
      } else {
        list(powers, dimension + 1, left - power, all);
      }
    }
  }

  static int size(int dimensions, int degree) {
    return (int) CombinatoricsUtils.binomialCoefficient(dimensions + degree, degree);
  }

  double[] at(double[] unit) {
    double[][] legendre = new double[unit.length][degree + 2];
    for (int p = 0; p < unit.length; p++) {
      double x = 2 * unit[p] - 1;
      legendre[p][0] = 1;
      legendre[p][1] = x;
      for (int n = 1; n < degree; n++) {
        legendre[p][n + 1] = ((2 * n + 1) * x * legendre[p][n] - n * legendre[p][n - 1]) / (n + 1);
      }
    }
    double[] terms = new double[powers.length];
    for (int t = 0; t < terms.length; t++) {
      double product = 1;
      for (int p = 0; p < unit.length; p++) {
        product *= legendre[p][powers[t][p]];
      }
      terms[t] = product;
    }
    return terms;
  }
}
