package org.deepsam.solver.network;

/** The largest mean squared residual that is accepted, in one of the two {@link MeanSquares}. */
public record Tolerance(double limit, boolean scaled) {
  /** A residual of 3% of what each equation has to absorb. */
  public static final Tolerance WITHOUT_UNITS = new Tolerance(1e-3, true);

  public static final Tolerance ANY = new Tolerance(Double.POSITIVE_INFINITY, false);

  /** One parameter point's paths may have this many times the tolerated mean squared residual. */
  private static final double ONE_PATH_FACTOR = 10;

  public double measure(MeanSquares residual) {
    return scaled ? residual.scaled() : residual.weighted();
  }

  public boolean allows(MeanSquares residual) {
    return limit == Double.POSITIVE_INFINITY || measure(residual) <= limit;
  }

  public Tolerance forOnePath() {
    return new Tolerance(ONE_PATH_FACTOR * limit, scaled);
  }
}
