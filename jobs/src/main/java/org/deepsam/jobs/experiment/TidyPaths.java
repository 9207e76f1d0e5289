package org.deepsam.jobs.experiment;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.jobs.experiment.ExperimentRunner.Result;
import org.deepsam.jobs.report.Table;
import org.deepsam.simulation.experiment.Trajectory;
import org.deepsam.solver.Text;

/** An experiment's results as one long table. */
final class TidyPaths {
  private TidyPaths() {}

  /** After a series' name come :UNIT for all but the first unit, :qNN for a quantile, or :start. */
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
              for (int band = -1; band < paths.quantiles().length; band++) {
                String label =
                    band < 0
                        ? name
                        : name + ":q" + Text.rounded(100 * experiment.quantiles()[band], 6);
                double[] values =
                    unit.along(band < 0 ? paths.mean() : paths.quantiles()[band], paths, e);
                IntStream.range(0, values.length)
                    .forEach(
                        date -> table.add(scenario, experiment.years(date), label, values[date]));
              }
            }
          }
        });
    return table;
  }
}
