package org.deepsam.simulation.moments;

import java.util.Arrays;
import org.deepsam.common.Vectors;

/**
 * A time average, or a smooth function of several, with a value for each lane.
 *
 * @param influence each period's share in the sampling error, which is about the sum of the shares;
 *     empty unless the series are one sample of data
 * @param observations how many periods it rests on; zero on a simulated path
 */
public record Average(double[] values, double[] influence, int observations) {
  static Average ofLanes(double[] values) {
    return new Average(values, new double[0], 0);
  }

  Average times(double factor) {
    return new Average(
        Vectors.tabulate(values.length, lane -> factor * values[lane]),
        Vectors.tabulate(influence.length, t -> factor * influence[t]),
        observations);
  }

  Average sqrt() {
    double[] roots = Arrays.stream(values).map(Math::sqrt).toArray();
    return new Average(
        roots,
        Vectors.tabulate(influence.length, t -> influence[t] / (2 * roots[0])),
        observations);
  }

  Average over(Average below) {
    double[] ratios = Vectors.tabulate(values.length, lane -> values[lane] / below.values[lane]);
    return new Average(
        ratios,
        Vectors.tabulate(
            influence.length,
            t -> (influence[t] - ratios[0] * below.influence[t]) / below.values[0]),
        Math.min(observations, below.observations));
  }

  Average overPower(Average below, double power) {
    double[] powers = Arrays.stream(below.values).map(value -> Math.pow(value, power)).toArray();
    return over(
        new Average(
            powers,
            Vectors.tabulate(
                below.influence.length,
                t -> power * powers[0] / below.values[0] * below.influence[t]),
            below.observations));
  }

  /** This covariance over the root of the product of two variances. */
  Average correlation(Average xx, Average yy) {
    double[] scale =
        Vectors.tabulate(
            values.length,
            // The two differ only in rounding, but stored stages are named by those last digits.
            lane ->
                influence.length > 0
                    ? Math.sqrt(xx.values[lane] * yy.values[lane])
                    : Math.sqrt(xx.values[lane]) * Math.sqrt(yy.values[lane]));
    double[] r = Vectors.tabulate(values.length, lane -> values[lane] / scale[lane]);
    return new Average(
        r,
        Vectors.tabulate(
            influence.length,
            t ->
                influence[t] / scale[0]
                    - r[0] / 2 * (xx.influence[t] / xx.values[0] + yy.influence[t] / yy.values[0])),
        observations);
  }
}
