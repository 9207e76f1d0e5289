package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.ToDoubleFunction;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;

/**
 * The aggregate shocks: their term in the master equation, their paths and their stationary law.
 * Safe for many threads.
 */
public interface AggregateProcess {
  /** Whether agents expect any shock. */
  boolean isRandom();

  /** Whether they expect the chain to switch. */
  boolean switches();

  Diffusion diffusion();

  /** Of the chain. */
  StationaryDistribution stationary();

  /** Moments are long-run averages, so they exist only if the long run forgets the start. */
  void requireStationary();

  /** The expected change a year of the weights on the states, from the current one. */
  Node rates(Node state, Terms terms);

  /** Those rates from every state, at the centre of the bounds. */
  Dense generator();

  /** The current state's {@link #speeds}, in the graph that the equations belong to. */
  Node speed(Equations equations, Node state);

  /** Whether a free parameter changes how long some state lasts. */
  boolean hasFreeSpeeds();

  /** Each state's rate of exit, relative to that at the centre of the bounds. */
  double[] speeds(double[] parameters);

  /** Of those speeds, over the corners and the centre of the bounds. */
  DoubleSummaryStatistics speedRange();

  double switchesAYear();

  /** The sign of the change in a free parameter that makes the shocks last longer, or zero. */
  default int slowing(ParameterBounds bounds, int parameter) {
    ToDoubleFunction<double[]> pace =
        point ->
            Arrays.stream(Vectors.concat(speeds(point), diffusion().speeds(point)))
                .map(Math::log)
                .sum();
    double[] moved = bounds.centre();
    moved[parameter] = bounds.high()[parameter];
    return (int) Math.signum(pace.applyAsDouble(bounds.centre()) - pace.applyAsDouble(moved));
  }

  /** The chain that agents expect at some parameters. It never switches in a riskless economy. */
  MarkovChain chainAt(double[] parameters);

  /** The chain at the centre of the bounds, whatever agents expect. */
  MarkovChain reference();
}
