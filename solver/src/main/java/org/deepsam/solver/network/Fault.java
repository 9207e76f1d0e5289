package org.deepsam.solver.network;

/**
 * Why a point or a path cannot be trusted.
 *
 * @param cause as a sweep's {@code status} column gives it
 */
public record Fault(Kind kind, String cause) {
  /** Each kind has its own remedy. */
  public enum Kind {
    INFEASIBLE,
    OUTSIDE_REGION,
    DIVERGED,
    LARGE_RESIDUAL,
    /** An observable is not a number. */
    UNDEFINED
  }

  public static final Fault OUTSIDE_REGION =
      new Fault(Kind.OUTSIDE_REGION, "left the training region");
  public static final Fault DIVERGED = new Fault(Kind.DIVERGED, "diverged");
  public static final Fault LARGE_RESIDUAL = new Fault(Kind.LARGE_RESIDUAL, "residual too large");

  static Fault infeasible(String cause) {
    return new Fault(Kind.INFEASIBLE, cause);
  }
}
