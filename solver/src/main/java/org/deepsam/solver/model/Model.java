package org.deepsam.solver.model;

import java.util.List;
import java.util.Optional;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;

/**
 * One master equation, in values v and a distribution g, with time in years:
 *
 * <pre>
 * 0     = flow + (∂v/∂g)·drift + Σ_z′ λ(z, z′) (v(z′) − v(z))
 * dg/dt = drift
 * </pre>
 *
 * <p>A {@link Point#shock} or an {@link Equations#volatility} adds ½·σ²·∂²v/∂x² for its own x.
 *
 * <p>{@link #features}, {@link #perturb}, {@link #valueScale} and {@link #residualWeight} are hints
 * for training, and do not change the equation. Any that a model does not override is derived from
 * its first-order solution. Their bodies here serve stored networks that were trained with them,
 * and overrides that build on them.
 */
public interface Model {
  MarkovChain states();

  /** A rough steady state of the values, for Newton's method. Its axes are those of v. */
  Tensor guessValues();

  /** A rough steady distribution. Its axes are those of g. */
  Tensor guessDistribution();

  /** Rough steady prices, if some must clear markets: see {@link Equations#clearMarket}. */
  default Optional<Tensor> guessPrices() {
    return Optional.empty();
  }

  Equations equations(Point at);

  /**
   * The network's inputs: linear functions of g − g_steady, scaled so that what matters is of order
   * one.
   */
  default List<Tensor> features(Tensor departure, Anchor steady) {
    Tensor mass = steady.distribution().atLeast(0);
    return List.of(departure.over(mass.plus(mass.mean().times(0.05))).times(3));
  }

  /**
   * A random distribution near {@code centre}; with the centres, this fixes the region on which the
   * network is trained. Conserved totals are restored afterwards.
   */
  default Tensor perturb(Tensor centre, Anchor steady, Noise noise) {
    return centre.times(noise.normal(centre.axes().toArray(Axis[]::new)).times(0.1).exp());
  }

  /**
   * For a finite economy, the empirical distribution of agents drawn from a distribution. The
   * network is then trained on such draws, and experiments average its policy over them.
   */
  default Optional<Tensor> population(Tensor distribution, Noise noise) {
    return Optional.empty();
  }

  /** About how far the values stray from their steady state. It scales the network's output. */
  default Tensor valueScale(Anchor steady) {
    return steady.values().pow(2).mean().sqrt().times(0.15);
  }

  /** Multiplies the residual, for values whose sizes differ by orders of magnitude. */
  default Tensor residualWeight(Anchor steady) {
    return Tensor.of(1);
  }
}
