package org.deepsam.solver.network;

/**
 * A mean squared residual, measured in two ways.
 *
 * @param weighted in the model's own units, after its {@code residualWeight}
 * @param scaled as a share of how far each equation's flow moves over the training region
 */
public record MeanSquares(double weighted, double scaled) {
  public static final MeanSquares ZERO = new MeanSquares(0, 0);

  /** From a lane of {@link MasterEquation.InState#meanSquares}. */
  public static MeanSquares of(double[] lane) {
    return new MeanSquares(lane[0], lane[1]);
  }

  public MeanSquares plus(double weight, MeanSquares other) {
    return new MeanSquares(weighted + weight * other.weighted, scaled + weight * other.scaled);
  }

  public MeanSquares over(double count) {
    return new MeanSquares(weighted / count, scaled / count);
  }
}
