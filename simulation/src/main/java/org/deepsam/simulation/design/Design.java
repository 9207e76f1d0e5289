package org.deepsam.simulation.design;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;

/**
 * A set of draws in the unit cube. Any run of them can be made without the rest, so no machine ever
 * holds them all.
 *
 * @param kind one of {@link #KINDS}, or {@link #TABLE}
 * @param source for a table, the checksum of its draws; otherwise empty
 */
public record Design(String kind, int draws, long seed, String source) {
  public static final int MAX_DRAWS = 10_000_000;
  public static final String TABLE = "table";
  public static final List<String> KINDS = List.of("latin-hypercube", "sobol", "grid");

  private static final int FEISTEL_ROUNDS = 6;

  /** The most levels a parameter can have in a full grid of at most so many draws. */
  public static int gridLevels(int draws, int dimensions) {
    return (int) Math.floor(Math.pow(draws + 0.5, 1.0 / dimensions));
  }

  public List<double[]> unitPoints(int from, int to, int dimensions) {
    IntFunction<double[]> point =
        switch (kind) {
          case "latin-hypercube" ->
              draw -> Vectors.tabulate(dimensions, p -> latin(draw, Seeds.mix(seed, p)));
          case "sobol" -> new SobolSequenceGenerator(dimensions)::skipTo;
          case "grid" -> draw -> lattice(draw, dimensions);
          default -> throw new IllegalStateException("a " + kind + " design has no formula");
        };
    return IntStream.range(from, to).mapToObj(point).toList();
  }

  private double latin(int draw, long key) {
    return (stratum(draw, key) + Seeds.uniform(~key, draw)) / draws;
  }

  /** A random permutation with no table: a Feistel network, repeated until it lands in range. */
  private int stratum(int draw, long key) {
    int half = (33 - Integer.numberOfLeadingZeros(draws)) / 2;
    int mask = (1 << half) - 1;
    int value = draw;
    do {
      for (int round = 0; round < FEISTEL_ROUNDS; round++) {
        int low = value & mask;
        value = (low << half) | (((value >>> half) ^ (int) Seeds.mix(key + round, low)) & mask);
      }
    } while (value >= draws);
    return value;
  }

  /** The last parameter varies fastest, and the bounds are levels. */
  private double[] lattice(int draw, int dimensions) {
    int levels = gridLevels(draws, dimensions);
    double[] point = new double[dimensions];
    int remainder = draw;
    for (int p = dimensions - 1; p >= 0; p--) {
      point[p] = (double) (remainder % levels) / (levels - 1);
      remainder /= levels;
    }
    return point;
  }
}
