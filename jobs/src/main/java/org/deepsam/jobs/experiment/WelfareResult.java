package org.deepsam.jobs.experiment;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.NumberUtils;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.report.Chart;
import org.deepsam.jobs.report.Section;
import org.deepsam.jobs.report.Table;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Shapes;
import org.jspecify.annotations.Nullable;

/**
 * One scenario's consumption equivalents against another, as shares: the population's, and then
 * each cell's.
 *
 * @param lower with {@code upper}, the 95% band at an estimate; else empty
 */
record WelfareResult(
    String scenario,
    String against,
    List<Axis> axes,
    double[] shares,
    double[] lower,
    double[] upper) {
  /** As a long table. */
  static Table byCell(List<WelfareResult> results) {
    Table table =
        Table.of(
            "welfare", "scenario", "against", "cell", "consumption_equivalent", "lower", "upper");
    for (WelfareResult one : results) {
      List<String> cells = Shapes.labels(one.axes);
      for (int e = 0; e < one.shares.length; e++) {
        table.add(
            one.scenario,
            one.against,
            e == 0 ? "all" : cells.get(e - 1),
            one.shares[e],
            at(one.lower, e, 1),
            at(one.upper, e, 1));
      }
    }
    return table;
  }

  private static @Nullable Double at(double[] edge, int entry, double unit) {
    return edge.length == 0 ? null : unit * edge[entry];
  }

  static Section section(String experiment, List<WelfareResult> results) {
    Table totals =
        Table.of(
            "welfare-" + experiment,
            "Scenario",
            "Against",
            "Consumption equivalent (%)",
            "95% band from",
            "to");
    results.forEach(
        one ->
            totals.add(
                one.scenario,
                one.against,
                100 * one.shares[0],
                at(one.lower, 0, 100),
                at(one.upper, 0, 100)));
    return new Section(
        "Welfare in " + experiment,
        "Consumption in the second scenario would have to rise by this much, for ever, for agents"
            + " to like it as much as the first. The total weighs every agent alike. Each cell is"
            + " in experiments/"
            + experiment
            + "/welfare.csv.",
        List.of(totals),
        results.stream().filter(one -> !one.axes.isEmpty()).map(WelfareResult::chart).toList());
  }

  /** A line along the first index for each entry of the others. */
  private Chart chart() {
    Axis across = axes.get(0);
    List<String> others = Shapes.labels(axes.subList(1, axes.size()));
    double[] x =
        Vectors.tabulate(across.size(), k -> NumberUtils.toDouble(across.labels().get(k), k + 1));
    return Chart.of(
        "Consumption equivalent of " + scenario,
        across.name(),
        "percent",
        IntStream.range(0, others.size())
            .limit(ExperimentCharts.MAX_LINES)
            .mapToObj(
                other ->
                    new Chart.Line(
                        others.get(other),
                        "line",
                        x,
                        Vectors.tabulate(
                            x.length, k -> 100 * shares[1 + k * others.size() + other])))
            .toList());
  }
}
