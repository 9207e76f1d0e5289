package org.deepsam.jobs.experiment;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.collections4.map.LRUMap;
import org.deepsam.jobs.console.Console;
import org.deepsam.simulation.experiment.LinearResponse;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolutions;

/** An experiment's linear solutions. Scenarios with the same model and parameters share one. */
final class LinearResponses {
  /** A calibration visits many points, and a large model's solution takes tens of megabytes. */
  private static final int KEPT = 8;

  private final Console console;
  private final Map<String, LinearSolutions> byModel = new HashMap<>();
  private final Map<String, LinearResponse> byPoint = new LRUMap<>(KEPT);

  LinearResponses(Console console) {
    this.console = console;
  }

  LinearResponse at(Scenario scenario, double[] parameters) {
    String model = scenario.job().economy().definition();
    return byPoint.computeIfAbsent(
        model + Arrays.toString(parameters),
        key -> {
          // Only the first point is announced, since the others are a calibration's or a band's.
          Consumer<String> note =
              byModel.containsKey(model)
                  ? step -> {}
                  : step ->
                      console.note("experiment: finding the " + step + " for " + scenario.name());
          note.accept("steady state");
          SteadyState steady =
              Optional.ofNullable(byModel.get(model))
                  .map(LinearSolutions::steadyStates)
                  .orElse(scenario.job().steadyStates())
                  .require(parameters);
          note.accept("linear solution");
          return new LinearResponse(
              byModel.computeIfAbsent(
                  model, same -> new LinearSolutions(scenario.job().steadyStates())),
              steady,
              scenario.plan().series());
        });
  }
}
