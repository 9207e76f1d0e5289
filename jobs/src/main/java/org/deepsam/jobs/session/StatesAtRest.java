package org.deepsam.jobs.session;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.common.Progress;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.SecondSteadyState;
import org.deepsam.solver.steady.HeldBack;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStates;

/**
 * The steady state in each aggregate state that has one, with its observables also as one vector.
 */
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
    Map<String, UntrustedResultException> missing = new LinkedHashMap<>();
    for (int state = 0; state < economy.stateCount(); state++) {
      String name = economy.stateNames().get(state);
      progress.report(state, economy.stateCount());
      SteadyStates solver =
          economy.stateCount() == 1 ? atMeanState : SteadyStates.inState(economy, state);
      try {
        steady =
            steady == null
                ? solver.require(economy.configuredPoint())
                : solver.require(economy.configuredPoint(), steady);
      } catch (UntrustedResultException none) {
        // A steady state that is found and then refused shows a fault of the model.
        if (!String.valueOf(none.getMessage()).startsWith(Outcome.NOT_FOUND)) {
          throw none;
        }
        missing.put(name, none);
        continue;
      }
      double[] weights = Vectors.oneHot(economy.stateCount(), state);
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
    List<String> warnings = new ArrayList<>(held.warnings());
    if (!missing.isEmpty()) {
      UntrustedResultException first = missing.values().iterator().next();
      if (states.isEmpty()) {
        throw first;
      }
      warnings.add(
          "No steady state was found for "
              + String.join(", ", missing.keySet())
              + ". The model can still be solved if the economy does not stay there for ever. The"
              + " first failure was: "
              + first.getMessage());
    }
    SecondSteadyState.describe(atMeanState, economy.configuredPoint()).ifPresent(warnings::add);
    return new StatesAtRest(states, observed, warnings);
  }
}
