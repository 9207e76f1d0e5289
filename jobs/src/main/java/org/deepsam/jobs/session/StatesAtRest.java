package org.deepsam.jobs.session;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.common.Progress;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.steady.HeldBack;
import org.deepsam.solver.steady.SteadyStates;

/** The steady state in each aggregate state, with its observables also as one vector. */
public record StatesAtRest(
    Map<String, Shown> states, List<double[]> observed, List<String> warnings) {
  /** One state's fields in the output. */
  public record Shown(
      double[] values,
      double[] distribution,
      Map<String, Object> observables,
      Map<String, Object> details) {}

  public static StatesAtRest of(SteadyStates atMeanState, Progress progress) {
    Economy economy = atMeanState.economy();
    SteadyState steady = null;
    Map<String, Shown> states = new LinkedHashMap<>();
    List<double[]> observed = new ArrayList<>();
    HeldBack held = new HeldBack(economy);
    for (String name : economy.stateNames()) {
      progress.report(states.size(), economy.stateCount());
      SteadyStates solver =
          economy.stateCount() == 1 ? atMeanState : SteadyStates.inState(economy, states.size());
      steady =
          steady == null
              ? solver.require(economy.configuredPoint())
              : solver.require(economy.configuredPoint(), steady);
      double[] weights = Vectors.oneHot(economy.stateCount(), states.size());
      held.inspect(steady, weights, economy.stateCount() > 1 ? " of the state " + name : "");
      double[] details = economy.detailsAt(steady, weights);
      states.put(
          name,
          new Shown(
              steady.values(),
              Arrays.copyOf(steady.distribution(), economy.unknowns().shownCells()),
              economy.observables().split(steady.observables()),
              economy.details().split(details)));
      observed.add(steady.observables());
    }
    return new StatesAtRest(states, observed, held.warnings());
  }
}
