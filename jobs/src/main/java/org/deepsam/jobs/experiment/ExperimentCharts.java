package org.deepsam.jobs.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.experiment.ExperimentRunner.Result;
import org.deepsam.jobs.report.Chart;
import org.deepsam.jobs.report.Section;
import org.deepsam.jobs.report.Table;
import org.deepsam.simulation.experiment.Trajectory;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Shapes;

/** An experiment's results as a section of the report. */
record ExperimentCharts(Experiment experiment, Map<String, Result> results) {
  /** A vector with more entries than this is charted as a profile only. */
  static final int MAX_LINES = 7;

  /** A table with an axis longer than this is charted as curves along it, not as a heat map. */
  private static final int MAX_CELLS_A_SIDE = 40;

  Section section() {
    List<Chart> charts = new ArrayList<>();
    int first = 0;
    for (Map.Entry<String, List<Axis>> series : experiment.series().shapes().entrySet()) {
      List<Axis> axes = series.getValue();
      if (axes.isEmpty()) {
        charts.add(overTime(series.getKey(), first));
      } else if (axes.size() == 2
          && axes.stream().allMatch(axis -> axis.size() <= MAX_CELLS_A_SIDE)) {
        charts.addAll(heatMaps(series.getKey(), axes, first));
      } else {
        charts.add(profile(series.getKey(), axes, first));
        charts.addAll(
            Shapes.size(axes) <= MAX_LINES
                ? entriesOverTime(series.getKey(), axes, first)
                : List.of());
      }
      first += Shapes.size(axes);
    }
    Table calibrated =
        Table.of("calibration-" + experiment.name(), "Scenario", "Parameter", "Calibrated value");
    results.forEach(
        (scenario, result) ->
            result.calibrated().forEach((name, value) -> calibrated.add(scenario, name, value)));
    Table errors =
        Table.of(
            "simulation-error-" + experiment.name(),
            "Scenario",
            "Series",
            "Largest simulation error (" + unit().word() + ")");
    SimulationErrors.largest(experiment, results)
        .forEach(
            (scenario, bySeries) ->
                bySeries.forEach((name, error) -> errors.add(scenario, name, error)));
    String bands =
        experiment.quantiles().length == 0
            ? ""
            : " Dashed lines show the quantiles " + Arrays.toString(experiment.quantiles()) + ".";
    return new Section(
        "Experiment: " + experiment.title(),
        parameters()
            + " "
            + experiment.methods()
            + " Lines are means over paths; every number is in experiments/"
            + experiment.name()
            + "/paths.csv."
            + bands
            + comparisons(),
        Stream.of(calibrated, errors).filter(table -> !table.rows().isEmpty()).toList(),
        charts);
  }

  private String parameters() {
    EstimatedParameters estimate = experiment.estimate();
    Economy economy = experiment.job().economy();
    if (estimate == null) {
      return "This experiment ran at the configured parameters"
          + (economy.bounds().size() == 0
              ? "."
              : ", not at an estimate:" + economy.bounds().locate(economy.configuredPoint()) + ".");
    }
    List<String> banded =
        results.entrySet().stream()
            .filter(result -> result.getValue().bands().isPresent())
            .map(Map.Entry::getKey)
            .toList();
    return "This experiment ran at "
        + estimate.describe()
        + ", except where a scenario sets a parameter. "
        + (banded.isEmpty()
            ? "It has no bands, because no parameter that it takes from the estimate has a standard"
                + " error."
            : "Dashed lines give 95% bands for the parameters' uncertainty in "
                + String.join(", ", banded)
                + ".");
  }

  private Chart overTime(String name, int entry) {
    List<Chart.Line> lines = new ArrayList<>();
    results.forEach(
        (scenario, result) -> {
          lines.add(line(scenario, "line", result.trajectory().mean(), result.trajectory(), entry));
          Arrays.stream(result.trajectory().quantiles())
              .forEach(band -> lines.add(line(scenario, "band", band, result.trajectory(), entry)));
          result
              .bands()
              .ifPresent(
                  bands ->
                      IntStream.of(-1, 1)
                          .forEach(
                              sign ->
                                  lines.add(
                                      new Chart.Line(
                                          scenario,
                                          "band",
                                          Vectors.tabulate(
                                              experiment.steps() + 1, experiment::years),
                                          bands.edge(sign, result.trajectory(), unit(), entry)))));
        });
    return Chart.of(name, "years", unit().word(), lines);
  }

  private List<Chart> entriesOverTime(String name, List<Axis> axes, int first) {
    List<String> labels = Shapes.labels(axes);
    return results.entrySet().stream()
        .map(
            scenario ->
                Chart.of(
                    name + ", " + scenario.getKey(),
                    "years",
                    unit().word(),
                    IntStream.range(0, labels.size())
                        .mapToObj(
                            e ->
                                line(
                                    labels.get(e),
                                    "line",
                                    scenario.getValue().trajectory().mean(),
                                    scenario.getValue().trajectory(),
                                    first + e))
                        .toList()))
        .toList();
  }

  /** Levels along the first axis, before the scenario and at its end. */
  private Chart profile(String name, List<Axis> axes, int first) {
    Axis across = axes.get(0);
    List<String> others = Shapes.labels(axes.subList(1, axes.size()));
    boolean numeric =
        across.labels().stream().allMatch(label -> label.matches("-?[\\d.]+(e-?\\d+)?"));
    double[] x =
        Vectors.tabulate(
            across.size(), k -> numeric ? Double.parseDouble(across.labels().get(k)) : k + 1);
    Map<String, double[]> levels = new LinkedHashMap<>();
    double[] common = results.values().iterator().next().trajectory().start();
    boolean shared =
        results.values().stream()
            .allMatch(result -> Arrays.equals(result.trajectory().start(), common));
    results.forEach(
        (scenario, result) ->
            levels.put(shared ? "start" : scenario + " at the start", result.trajectory().start()));
    results.forEach(
        (scenario, result) -> levels.put(scenario + " at the end", levelsAtEnd(scenario)));
    List<Chart.Line> lines = new ArrayList<>();
    levels.forEach(
        (label, values) ->
            IntStream.range(0, others.size())
                .forEach(
                    other ->
                        lines.add(
                            new Chart.Line(
                                label,
                                lines.size() / others.size() % 2 == 0 ? "line" : "dots",
                                x,
                                Vectors.tabulate(
                                    x.length, k -> values[first + k * others.size() + other])))));
    return Chart.of(
        name + " by " + across.name(),
        numeric ? across.name() : String.join(", ", across.labels()),
        "level",
        lines);
  }

  /** A difference is put back on the other scenario's levels. */
  private double[] levelsAtEnd(String scenario) {
    double[] end =
        Objects.requireNonNull(results.get(scenario))
            .trajectory()
            .mean()[experiment.steps()]
            .clone();
    String against = experiment.scenario(scenario).against();
    if (!against.isEmpty()) {
      Vectors.addScaled(end, 1, levelsAtEnd(against));
    }
    return end;
  }

  /** Says which scenarios are not plain levels. */
  private String comparisons() {
    return experiment.scenarios().stream()
            .map(
                one ->
                    !one.against().isEmpty()
                        ? " Over time, "
                            + one.name()
                            + " is shown as its difference from "
                            + one.against()
                            + "."
                        : "")
            .collect(Collectors.joining())
        + experiment.scenarios().stream()
            .filter(
                one ->
                    one.against().isEmpty()
                        && !one.plan().motions().impulses().isEmpty()
                        && !one.plan().motions().replayed())
            .map(Scenario::name)
            .reduce((first, next) -> first + " and " + next)
            .map(
                names ->
                    " In "
                        + names
                        + ", the response is measured against the same later shocks without the"
                        + " impulse.")
            .orElse("");
  }

  private List<Chart> heatMaps(String name, List<Axis> axes, int first) {
    int size = Shapes.size(axes);
    List<Chart> charts = new ArrayList<>();
    results.forEach(
        (scenario, result) -> {
          double[] start = Arrays.copyOfRange(result.trajectory().start(), first, first + size);
          double[] end = result.trajectory().mean()[experiment.steps()];
          charts.add(Chart.heatMap(name + " at the start, " + scenario, axes, start));
          charts.add(
              Chart.heatMap(
                  name + " at the end (" + unit().word() + "), " + scenario,
                  axes,
                  Vectors.tabulate(
                      size, e -> unit().of(end[first + e], result.trajectory(), first + e))));
        });
    return charts;
  }

  private Chart.Line line(
      String name, String style, double[][] values, Trajectory paths, int entry) {
    return new Chart.Line(
        name,
        style,
        Vectors.tabulate(values.length, experiment::years),
        unit().along(values, paths, entry));
  }

  private Unit unit() {
    return experiment.units().get(0);
  }
}
