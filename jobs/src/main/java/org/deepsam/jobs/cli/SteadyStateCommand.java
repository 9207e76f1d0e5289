package org.deepsam.jobs.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.HeldBack;
import org.deepsam.solver.steady.SteadyStates;
import picocli.CommandLine.Command;

@Command(
    name = "steady-state",
    description = "Find the steady state in each aggregate state, without a network.")
final class SteadyStateCommand extends ConfiguredCommand {
  @Override
  Result execute() {
    Economy economy = job().economy();
    Map<String, Object> states = new LinkedHashMap<>();
    List<double[]> observed = new ArrayList<>();
    HeldBack held = new HeldBack(economy);
    for (String name : economy.stateNames()) {
      SteadyState steady =
          SteadyStates.inState(economy, states.size()).require(economy.configuredPoint());
      double[] weights = Vectors.oneHot(economy.stateCount(), states.size());
      held.inspect(steady, weights, economy.stateCount() > 1 ? " of the state " + name : "");
      double[] details = economy.detailsAt(steady, weights);
      states.put(
          name,
          new Shown(
              steady.values(),
              steady.distribution(),
              economy.observables().split(steady.observables()),
              economy.details().split(details)));
      observed.add(steady.observables());
    }
    held.warnings().forEach(console()::warn);
    return new Result(
        Map.of("states", states, "warnings", held.warnings()),
        Columns.byObservable(economy, economy.stateNames(), observed).toString());
  }

  record Shown(
      double[] values,
      double[] distribution,
      Map<String, Object> observables,
      Map<String, Object> details) {}
}
