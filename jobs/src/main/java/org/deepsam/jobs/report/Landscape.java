package org.deepsam.jobs.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Estimator;
import org.deepsam.surrogate.estimation.MomentFunction;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.fit.Surrogate;

/** The parts of the report that look around the estimate, on the surrogate and on the simulator. */
public final class Landscape {
  private static final int FRESH_POINTS = 64;
  private static final int CHARTED_MOMENTS = 9;
  private static final int SLICE_POINTS = 81;
  private static final int SIMULATED_SLICE_POINTS = 9;
  private static final int CONTOUR_SIDE = 81;

  private final ParameterBounds bounds;
  private final Objective objective;
  private final MomentFunction surrogate;
  private final MomentFunction simulator;
  private final double[] best;

  public Landscape(
      ParameterBounds bounds, Objective objective, Estimator.Source model, Estimate estimate) {
    this.bounds = bounds;
    surrogate = model.surrogate();
    simulator = model.simulator();
    best = bounds.toUnit(estimate.point());
    Estimate.Samples samples = estimate.samples();
    this.objective = samples == null ? objective : inLongRunTerms(objective, estimate, samples);
  }

  /**
   * The charts use long-run moments, so the targets move by their gap from the samples' at the
   * estimate.
   */
  private Objective inLongRunTerms(Objective given, Estimate estimate, Estimate.Samples samples) {
    double[] moved = simulator.at(best);
    Vectors.addScaled(
        moved,
        1,
        estimate.moments().values().stream()
            .mapToDouble(fit -> fit.target() - fit.model())
            .toArray());
    return new Objective(
        given.targets().withValues(moved), given.weighting(), samples.weightsRoot(), null);
  }

  public Section surrogateCheck(Surrogate fitted) {
    List<double[]> points = bounds.unitSample(FRESH_POINTS, Seeds.stream(0, "report"));
    List<double[]> simulated = simulator.at(points);
    List<double[]> predicted = surrogate.at(points);
    Table table = Table.of("surrogate", "Moment", "Held-out relative RMSE");
    List<Chart> charts = new ArrayList<>();
    List<Moment> moments = objective.targets().moments();
    for (int m = 0; m < moments.size(); m++) {
      int moment = m;
      table.add(moments.get(m).toString(), fitted.error(moments.get(m)));
      double[] truth = Vectors.tabulate(FRESH_POINTS, p -> simulated.get(p)[moment]);
      if (m < CHARTED_MOMENTS) {
        charts.add(
            Chart.of(
                moments.get(m).toString(),
                "simulator",
                "surrogate's error, %",
                List.of(
                    new Chart.Line(
                        "error",
                        "dots",
                        truth,
                        Vectors.tabulate(
                            FRESH_POINTS, p -> 100 * (predicted.get(p)[moment] / truth[p] - 1))))));
      }
    }
    return new Section(
        "Surrogate against simulator",
        "The table is from the sweep's held-out draws, and the charts from "
            + FRESH_POINTS
            + " new points within the bounds.",
        List.of(table),
        charts);
  }

  public Section objective() {
    List<Chart> charts = new ArrayList<>();
    if (bounds.size() > 1) {
      charts.add(contour());
    }
    List<double[]> coarse =
        IntStream.range(0, bounds.size())
            .boxed()
            .flatMap(p -> slice(p, SIMULATED_SLICE_POINTS).stream())
            .toList();
    List<double[]> simulated = simulator.at(coarse);
    for (int p = 0; p < bounds.size(); p++) {
      List<double[]> fine = slice(p, SLICE_POINTS);
      int from = p * SIMULATED_SLICE_POINTS;
      int to = from + SIMULATED_SLICE_POINTS;
      charts.add(
          Chart.of(
                  "Along " + bounds.names().get(p),
                  bounds.names().get(p),
                  "objective",
                  List.of(
                      line("surrogate", "line", p, fine, surrogate.at(fine)),
                      line(
                          "simulator",
                          "dots",
                          p,
                          coarse.subList(from, to),
                          simulated.subList(from, to))))
              .inLogs());
    }
    return new Section(
        "The objective",
        "Each chart varies the parameters on its axes, and holds any others at their estimates. The"
            + " simulator computes the model's moments, and the surrogate is a fast approximation"
            + " to it that guides the search.",
        List.of(),
        charts);
  }

  private List<double[]> slice(int parameter, int count) {
    return IntStream.range(0, count)
        .mapToObj(k -> moved(best, parameter, k / (count - 1.0)))
        .toList();
  }

  private static double[] moved(double[] point, int parameter, double to) {
    double[] moved = point.clone();
    moved[parameter] = to;
    return moved;
  }

  private Chart.Line line(
      String name, String style, int parameter, List<double[]> points, List<double[]> moments) {
    return new Chart.Line(
        name,
        style,
        points.stream().mapToDouble(point -> bounds.fromUnit(point)[parameter]).toArray(),
        moments.stream().mapToDouble(objective::value).toArray());
  }

  /** Over the first two parameters that are not on a bound, if there are two. */
  private Chart contour() {
    List<Integer> order =
        IntStream.range(0, bounds.size())
            .boxed()
            .sorted(Comparator.comparing(p -> best[p] <= 0 || best[p] >= 1))
            .toList();
    int across = order.get(0);
    int up = order.get(1);
    List<double[]> points =
        slice(up, CONTOUR_SIDE).stream()
            .flatMap(
                row ->
                    IntStream.range(0, CONTOUR_SIDE)
                        .mapToObj(k -> moved(row, across, k / (CONTOUR_SIDE - 1.0))))
            .toList();
    IntFunction<List<String>> ticks =
        p ->
            slice(p, CONTOUR_SIDE).stream()
                .map(point -> Text.rounded(bounds.fromUnit(point)[p], 4))
                .toList();
    double[] heights =
        surrogate.at(points).stream()
            .mapToDouble(
                moments -> Math.round(1e3 * Math.log10(objective.value(moments) + 1e-12)) / 1e3)
            .toArray();
    int[] mark = {
      (int) Math.round(best[across] * (CONTOUR_SIDE - 1)),
      (int) Math.round(best[up] * (CONTOUR_SIDE - 1))
    };
    return new Chart(
        "Log₁₀ of the objective on the surrogate; the circle is the estimate",
        bounds.names().get(across),
        bounds.names().get(up),
        false,
        List.of(),
        new Chart.Grid(ticks.apply(across), ticks.apply(up), heights, true, mark));
  }
}
