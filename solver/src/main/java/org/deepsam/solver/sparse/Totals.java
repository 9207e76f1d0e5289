package org.deepsam.solver.sparse;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Node;

/**
 * The conserved totals that lie wholly among a system's many cells. Each is slope·x + offset = 0.
 */
public record Totals(List<double[]> slopes, double[] offsets) {
  public static Totals of(
      BorderedSystem system, Economy economy, double[] stateWeights, double[] parameters) {
    Terms terms =
        economy.terms(
            economy.guessValues(),
            Node.constant(economy.unknowns().guessCells()),
            Node.constant(stateWeights),
            Node.constant(parameters));
    List<double[]> slopes =
        terms.conservedSlopes().stream()
            .map(slope -> Vectors.concat(new double[economy.valueCount()], slope.values()))
            .toList();
    int[] inside =
        IntStream.range(0, slopes.size())
            .filter(
                t ->
                    Arrays.stream(system.y)
                        .allMatch(e -> e >= slopes.get(t).length || slopes.get(t)[e] == 0))
            .toArray();
    return new Totals(
        Arrays.stream(inside).mapToObj(slopes::get).toList(),
        Vectors.tabulate(
            inside.length,
            k ->
                terms.conserved().values()[inside[k]]
                    - Vectors.dot(
                        terms.conservedSlopes().get(inside[k]).values(),
                        economy.unknowns().guessCells())));
  }

  /** Meets each total in turn, by changing the cells that it counts in proportion. */
  double[] restored(double[] point) {
    double[] x = point.clone();
    for (int t = 0; t < offsets.length; t++) {
      double[] slope = slopes.get(t);
      double[] move = Vectors.tabulate(slope.length, e -> slope[e] * x[e]);
      double share = (Vectors.dot(slope, x) + offsets[t]) / Vectors.dot(slope, move);
      for (int e = 0; e < move.length; e++) {
        x[e] -= share * move[e];
      }
    }
    return x;
  }
}
