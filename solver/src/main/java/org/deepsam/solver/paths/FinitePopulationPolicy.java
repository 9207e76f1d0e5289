package org.deepsam.solver.paths;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.NoiseInput;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.Fault;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.MeanSquares;

/**
 * One path of a finite economy, by algorithms 2 and 3 of Gu, Laurière, Merkel and Payne. At each
 * step every lane draws a population from the one distribution, which then moves by the average of
 * their policies.
 */
public final class FinitePopulationPolicy extends Policy {
  private static final int LANES = Batch.LANES;

  /** A rare population lies outside the training region; a path fails only if many do. */
  private static final double MAX_FAULTY_SHARE = 0.1;

  private final double[] strata =
      Vectors.tabulate(LANES, k -> Math.sqrt(2) * Erf.erfInv((2 * k + 1.0) / LANES - 1));
  private final Node live;
  private final Matrix noise;
  private final Matrix populations;
  private final Matrix drifts;
  private final Matrix averaging;
  private final Runnable draw;
  private SplittableRandom random = new SplittableRandom(0);

  public FinitePopulationPolicy(LoadedNetwork network) {
    super(network);
    Economy economy = network.economy();
    live = Node.input(economy.cellCount());
    drifts = network.engine().matrix(live.size(), LANES);
    averaging =
        network.engine().matrix(LANES, LANES, Vectors.tabulate(LANES * LANES, e -> 1.0 / LANES));
    Node steady = equation.steady().cells();
    NoiseInput population =
        NoiseInput.of(normals -> economy.population(steady.plus(live), normals).minus(steady));
    ProgramBuilder builder = batch.builder(batch.departures());
    builder.input(live, batch.departures());
    noise = builder.input(population.noise());
    populations = builder.output(population.result());
    draw = builder.compile();
  }

  /** Fixes the populations that the next path draws. */
  public void reseed(long seed) {
    random = Seeds.stream(seed, "populations");
  }

  @Override
  Terms terms(Node state, MasterEquation.InState solved) {
    return equation.terms(solved.values(), live, equation.departure(), state);
  }

  @Override
  ProgramBuilder builder() {
    ProgramBuilder builder = batch.builder(populations);
    builder.input(live, batch.departures());
    return builder;
  }

  @Override
  Matrix drifts() {
    return drifts;
  }

  @Override
  void afterDrift() {
    batch.stepper.slope().setProduct(drifts, false, averaging);
  }

  /**
   * Each agent's draws are stratified over the lanes, which removes most of the average's noise.
   */
  @Override
  void beforeStep() {
    noise.write(
        IntStream.range(0, noise.rows())
            .flatMap(row -> Arrays.stream(Seeds.permutation(LANES, random)))
            .mapToDouble(k -> strata[k])
            .toArray());
    draw.run();
  }

  @Override
  Map<Integer, Fault> pathFaults(Map<Integer, Fault> byLane) {
    return byLane.size() > MAX_FAULTY_SHARE * LANES
        ? Map.of(0, byLane.values().iterator().next())
        : Map.of();
  }

  @Override
  MeanSquares pathResidual(int path, IntFunction<MeanSquares> ofLane) {
    return IntStream.range(0, LANES)
        .mapToObj(ofLane)
        .reduce(MeanSquares.ZERO, (sum, lane) -> sum.plus(1.0 / LANES, lane));
  }
}
