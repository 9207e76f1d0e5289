package org.deepsam.jobs;

import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * conf/models/two-shocks.model, solved by finite differences and simulated daily, without any of
 * the product's code.
 */
final class ExactTwoShockModel {
  private static final int NODES = 51;
  private static final double EDGE = 6;
  private static final double GAP = 2 * EDGE / (NODES - 1);
  private static final int DAYS_A_MONTH = 30;

  private final Map<String, Double> p;
  private final double[][] surplus = new double[NODES][NODES];

  /** By Gauss-Seidel sweeps of Newton steps, with central differences in both shocks. */
  ExactTwoShockModel(Map<String, Double> parameters) {
    p = parameters;
    double bargaining = 0.1 * finding(1);
    for (int sweep = 0; sweep < 1500; sweep++) {
      for (int cell = 0; cell < NODES * NODES; cell++) {
        int i = cell / NODES;
        int j = cell % NODES;
        double gain = Math.exp(p.get("sd_y") * level(i)) - p.get("b");
        double loss = 0.05 + separation(level(j));
        for (int side : new int[] {-1, 1}) {
          double alongY = rate(i, side, p.get("speed_y"));
          double alongS = rate(j, side, p.get("speed_s"));
          gain +=
              (alongY == 0 ? 0 : alongY * surplus[i + side][j])
                  + (alongS == 0 ? 0 : alongS * surplus[i][j + side]);
          loss += alongY + alongS;
        }
        surplus[i][j] =
            gain <= 0
                ? gain / loss
                : 2 * gain / (loss + Math.sqrt(loss * loss + 4 * bargaining * gain));
      }
    }
  }

  private static double level(int node) {
    return -EDGE + node * GAP;
  }

  private static double rate(int node, int side, double speed) {
    return node + side < 0 || node + side == NODES
        ? 0
        : speed * (1 / (GAP * GAP) - side * level(node) / (2 * GAP));
  }

  private double finding(double s) {
    return p.get("mu") * p.get("mu") * 0.9 * Math.max(s, 0) / 0.8;
  }

  private double separation(double z) {
    return 0.4 * Math.exp(p.get("sd_s") * z);
  }

  /** The shocks are in standard deviations. */
  double surplus(double y, double s) {
    double a = (y + EDGE) / GAP;
    double b = (s + EDGE) / GAP;
    int i = (int) a;
    int j = (int) b;
    return (i + 1 - a) * ((j + 1 - b) * surplus[i][j] + (b - j) * surplus[i][j + 1])
        + (a - i) * ((j + 1 - b) * surplus[i + 1][j] + (b - j) * surplus[i + 1][j + 1]);
  }

  /** The lines of a CSV file of u and v in the middle of each month. */
  List<String> sample(int months, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double day = 1.0 / 12 / DAYS_A_MONTH;
    double[] keep = {Math.exp(-p.get("speed_y") * day), Math.exp(-p.get("speed_s") * day)};
    double[] z = {random.nextGaussian(), random.nextGaussian()};
    double u = 0.06;
    List<String> lines = new ArrayList<>(List.of("date,u,v"));
    for (int t = -60 * DAYS_A_MONTH; t < months * DAYS_A_MONTH; t++) {
      Arrays.setAll(
          z, k -> keep[k] * z[k] + Math.sqrt(1 - keep[k] * keep[k]) * random.nextGaussian());
      double f = finding(surplus(z[0], z[1]));
      double s = separation(z[1]);
      if (t >= 0 && t % DAYS_A_MONTH == DAYS_A_MONTH / 2) {
        lines.add(
            YearMonth.of(2001, 1).plusMonths(t / DAYS_A_MONTH)
                + ","
                + u
                + ","
                + u * Math.pow(f / p.get("mu"), 2));
      }
      u += (s / (s + f) - u) * -Math.expm1(-(s + f) * day);
    }
    return lines;
  }
}
