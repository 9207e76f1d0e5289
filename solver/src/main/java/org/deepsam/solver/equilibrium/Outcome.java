package org.deepsam.solver.equilibrium;

import java.util.Objects;
import java.util.function.Supplier;
import org.deepsam.solver.UntrustedResultException;
import org.deepsam.solver.economy.SteadyState;
import org.jspecify.annotations.Nullable;

/** A steady state, or the reason that there is none. */
public record Outcome(@Nullable SteadyState state, String cause) {
  static Outcome found(SteadyState state) {
    return new Outcome(state, "");
  }

  static Outcome failed(String cause) {
    return new Outcome(null, cause);
  }

  public boolean isFound() {
    return state != null;
  }

  public SteadyState get() {
    return Objects.requireNonNull(state, cause);
  }

  /** The place is asked for only on failure, and ends the message. */
  public SteadyState orThrow(Supplier<String> place) {
    if (state == null) {
      throw new UntrustedResultException(cause + place.get());
    }
    return state;
  }
}
