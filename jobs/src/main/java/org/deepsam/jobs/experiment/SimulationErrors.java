package org.deepsam.jobs.experiment;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.experiment.ExperimentRunner.Result;
import org.deepsam.simulation.experiment.Trajectory;
import org.deepsam.solver.graph.Shapes;

/** Sums up how precisely an experiment's means over random paths are known. */
final class SimulationErrors {
  private SimulationErrors() {}

  /**
   * By random scenario and series, the largest standard error over dates and entries, in the first
   * unit. NaN if none is known.
   */
  static Map<String, Map<String, Double>> largest(
      Experiment experiment, Map<String, Result> results) {
    Map<String, Map<String, Double>> largest = new LinkedHashMap<>();
    results.forEach(
        (scenario, result) -> {
          if (result.trajectory().errors().length > 0) {
            largest.put(scenario, bySeries(experiment, result.trajectory()));
          }
        });
    return largest;
  }

  private static Map<String, Double> bySeries(Experiment experiment, Trajectory paths) {
    Unit unit = experiment.units().get(0);
    Map<String, Double> largest = new LinkedHashMap<>();
    int next = 0;
    for (var series : experiment.series().shapes().entrySet()) {
      int first = next;
      int size = Shapes.size(series.getValue());
      double[] byEntry = Vectors.tabulate(size, e -> Vectors.maxAbs(unit.errors(paths, first + e)));
      largest.put(
          series.getKey(),
          Arrays.stream(byEntry).filter(Double::isFinite).max().orElse(Double.NaN));
      next += size;
    }
    return largest;
  }
}
