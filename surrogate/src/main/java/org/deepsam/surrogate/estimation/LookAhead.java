package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.deepsam.simulation.simulator.Simulator;

/**
 * Remembers a simulator's results, and fills a block's spare lanes for the Jacobian at its first
 * point, which a search often asks for next.
 */
final class LookAhead implements MomentFunction {
  private final MomentFunction simulator;
  private final Map<List<Double>, double[]> known = new HashMap<>();

  LookAhead(MomentFunction simulator) {
    this.simulator = simulator;
  }

  @Override
  public List<double[]> at(List<double[]> points) {
    List<double[]> block = new ArrayList<>(points);
    if (!points.stream().map(LookAhead::key).allMatch(known::containsKey)) {
      List<double[]> stencil = MomentFunction.stencil(points.get(0));
      if (block.size() + stencil.size() <= Simulator.BLOCK) {
        block.addAll(stencil);
      }
      List<double[]> moments = simulator.at(block);
      IntStream.range(0, block.size()).forEach(p -> known.put(key(block.get(p)), moments.get(p)));
    }
    return points.stream()
        .map(point -> Objects.requireNonNull(known.get(key(point))).clone())
        .toList();
  }

  /** Single precision alone moves the objective by a few millionths. */
  @Override
  public double leastGain() {
    return 1e-5;
  }

  private static List<Double> key(double[] point) {
    return Arrays.stream(point).boxed().toList();
  }
}
