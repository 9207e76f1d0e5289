package org.deepsam.solver.steady;

import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.economy.SteadyState;
import org.jspecify.annotations.Nullable;

/**
 * A steady state, or the reason that there is none.
 *
 * @param cause a few words, for a sweep's {@code status} column
 * @param advice whole sentences, worked out only when they are shown
 */
public record Outcome(@Nullable SteadyState state, String cause, Supplier<String> advice) {
  public static final String NOT_FOUND = "no steady state found";

  public static Outcome found(SteadyState state) {
    return new Outcome(state, "", () -> "");
  }

  public static Outcome failed(String cause) {
    return failed(
        cause, () -> "The model has no feasible steady state there; check the parameters.");
  }

  public static Outcome failed(String cause, Supplier<String> advice) {
    return new Outcome(null, cause, advice);
  }

  /**
   * Replaces each failure by a slower search at its position, until so many of those have failed
   * too.
   */
  public static void retry(List<Outcome> outcomes, int patience, IntFunction<Outcome> search) {
    int failuresLeft = patience;
    for (int p = 0; p < outcomes.size() && failuresLeft > 0; p++) {
      if (!outcomes.get(p).isFound()) {
        outcomes.set(p, search.apply(p));
        failuresLeft -= outcomes.get(p).isFound() ? 0 : 1;
      }
    }
  }

  public boolean isFound() {
    return state != null;
  }

  public SteadyState get() {
    return Objects.requireNonNull(state, cause);
  }

  /** The place is asked for only on failure, and follows the cause in the message. */
  public SteadyState orThrow(Supplier<String> place) {
    if (state == null) {
      throw new UntrustedResultException(cause + place.get() + ". " + advice.get());
    }
    return state;
  }
}
