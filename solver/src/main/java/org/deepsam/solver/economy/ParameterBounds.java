package org.deepsam.solver.economy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Parameter;

/** The free parameters and their bounds. A point lists them in this order. */
public record ParameterBounds(List<String> names, double[] low, double[] high) {
  public static final int MAX_FREE = 12;

  static final ParameterBounds EMPTY = new ParameterBounds(List.of(), new double[0], new double[0]);

  static ParameterBounds read(ConfigSettings settings) {
    List<Parameter> free =
        settings.parameters().stream().filter(p -> settings.has("free." + p.name())).toList();
    if (free.size() > MAX_FREE) {
      throw settings.error("free", "has " + free.size() + " parameters; the limit is " + MAX_FREE);
    }
    double[] low = new double[free.size()];
    double[] high = new double[free.size()];
    for (int p = 0; p < low.length; p++) {
      String key = "free." + free.get(p).name();
      double[] ends = settings.numbers(key, 2, free.get(p).allowed());
      if (ends[0] >= ends[1]) {
        throw settings.error(
            key,
            "must be [low, high] with low below high, but is ["
                + Text.exact(ends[0])
                + ", "
                + Text.exact(ends[1])
                + "]");
      }
      low[p] = ends[0];
      high[p] = ends[1];
    }
    return new ParameterBounds(free.stream().map(Parameter::name).toList(), low, high);
  }

  public int size() {
    return names.size();
  }

  public double width(int p) {
    return high[p] - low[p];
  }

  /** From the unit cube. The faces map exactly onto the bounds. */
  public double[] fromUnit(double[] unit) {
    return Vectors.tabulate(size(), p -> unit[p] >= 1 ? high[p] : low[p] + unit[p] * width(p));
  }

  public double[] toUnit(double[] point) {
    return Vectors.tabulate(size(), p -> (point[p] - low[p]) / width(p));
  }

  public double[] centre() {
    return Vectors.tabulate(size(), p -> low[p] + width(p) / 2);
  }

  /** Empty if the point is in the bounds. */
  public Optional<String> whyOutside(double[] point) {
    return IntStream.range(0, size())
        .filter(p -> !(point[p] >= low[p] && point[p] <= high[p]))
        .mapToObj(
            p ->
                names.get(p)
                    + " = "
                    + Text.exact(point[p])
                    + " is outside its bounds ["
                    + Text.exact(low[p])
                    + ", "
                    + Text.exact(high[p])
                    + "]")
        .findFirst();
  }

  /** A Latin hypercube in the unit cube. */
  public List<double[]> unitSample(int count, SplittableRandom random) {
    double[][] points = new double[count][size()];
    for (int p = 0; p < size(); p++) {
      int[] strata = Seeds.permutation(count, random);
      for (int i = 0; i < count; i++) {
        points[i][p] = (strata[i] + random.nextDouble()) / count;
      }
    }
    return List.of(points);
  }

  /** Up to {@code count} points that stress a method: the centre, corners, then the interior. */
  public List<double[]> probes(int count, SplittableRandom random) {
    List<double[]> probes = new ArrayList<>(Collections.singletonList(centre()));
    if (size() > 0) {
      Arrays.stream(Seeds.permutation(1 << size(), random))
          .limit(count / 2)
          .forEach(corner -> probes.add(fromUnit(Vectors.tabulate(size(), p -> corner >> p & 1))));
      unitSample(count - probes.size(), random).forEach(unit -> probes.add(fromUnit(unit)));
    }
    return probes;
  }

  /** For messages: " at beta = 0.7, c = 9", or nothing if no parameter is free. */
  public String locate(double[] point) {
    return size() == 0
        ? ""
        : IntStream.range(0, size())
            .mapToObj(p -> names.get(p) + " = " + Text.rounded(point[p], 4))
            .collect(Collectors.joining(", ", " at ", ""));
  }

  /** As a configuration would give them, after {@code free=}. */
  public String asSetting() {
    return IntStream.range(0, size())
        .mapToObj(p -> names.get(p) + "=[" + Text.exact(low[p]) + "," + Text.exact(high[p]) + "]")
        .collect(Collectors.joining(",", "{", "}"));
  }

  Stream<double[]> corners() {
    return IntStream.range(0, 1 << size())
        .mapToObj(corner -> fromUnit(Vectors.tabulate(size(), p -> corner >> p & 1)));
  }
}
