package org.deepsam.jobs.experiment;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.jobs.experiment.ExperimentRunner.Result;
import org.deepsam.jobs.report.Table;
import org.deepsam.simulation.experiment.Trajectory;

/** An experiment's results as one long table. */
final class TidyPaths {
  private TidyPaths() {}

  /**
   * After a series' name come :UNIT for all but the first unit, :se for the simulation error, :qNN
   * for a quantile, :lower and :upper for a band, or :start.
   */
  static Table of(Experiment experiment, Map<String, Result> results) {
    Table table = Table.of("paths", "scenario", "years", "series", "value");
    List<String> entries = experiment.series().entries();
    results.forEach(
        (scenario, result) -> {
          Trajectory paths = result.trajectory();
          for (int e = 0; e < entries.size(); e++) {
            table.add(scenario, 0.0, entries.get(e) + ":start", paths.start()[e]);
            for (Unit unit : experiment.units()) {
              String name =
                  entries.get(e) + (unit == experiment.units().get(0) ? "" : ":" + unit.word());
              Map<String, double[]> lines = new LinkedHashMap<>();
              lines.put("", unit.along(paths.mean(), paths, e));
              lines.put(":se", unit.errors(paths, e));
              for (int q = 0; q < paths.quantiles().length; q++) {
                lines.put(
                    ":q" + Text.rounded(100 * experiment.quantiles()[q], 6),
                    unit.along(paths.quantiles()[q], paths, e));
              }
              if (result.bands().isPresent()) {
                lines.put(":lower", result.bands().get().edge(-1, paths, unit, e));
                lines.put(":upper", result.bands().get().edge(1, paths, unit, e));
              }
              lines.forEach(
                  (suffix, values) ->
                      IntStream.range(0, values.length)
                          .forEach(
                              date ->
                                  table.add(
                                      scenario,
                                      experiment.years(date),
                                      name + suffix,
                                      values[date])));
            }
          }
        });
    return table;
  }
}
