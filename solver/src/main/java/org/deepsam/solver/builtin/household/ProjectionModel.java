package org.deepsam.solver.builtin.household;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.Noise;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.steady.SteadyStates;

/**
 * The state is the coefficients on the slowest eigenvectors of the steady state's forward operator,
 * rotated so that the first carries all of capital and the others none.
 */
final class ProjectionModel extends HouseholdModel {
  /** A projected density dips below zero; more negative mass than this means too few modes. */
  private static final double NEGATIVE_MASS = 0.05;

  private final Axis modes;
  private final double capitalWidth;
  private final Tensor steadyMass;
  private final Tensor steadyValues;
  private final Tensor basis;

  /** The coefficients' drift is these functions of the masses' drift. */
  private final Tensor tests;

  ProjectionModel(Households households, GridModel grid, int count) {
    super(households);
    capitalWidth = grid.capitalWidth;
    Axis nodes = households.nodes;
    Axis labour = households.labour;
    Economy whole = Economy.of(grid);
    // Stored weights rest on the last digits of this steady state.
    Economy onGrid = whole.using(whole.methods().withSparse(false));
    SteadyStates solver = SteadyStates.atMeanState(onGrid);
    SteadyState steady = solver.require(new double[0]);
    steadyMass = Tensor.of(masses(onGrid, steady), nodes, labour);
    steadyValues = Tensor.of(steady.values(), households.intervals, labour);

    double[] wealth = Node.of(households.wealth.expand(List.of(nodes, labour))).values();
    List<double[]> vectors = SlowModes.carrying(wealth, forwardOperator(onGrid, steady), count);
    modes = Axis.of("mode", vectors.size());
    // The first coefficient is the change in capital itself, and follows capital's own law exactly.
    List<double[]> functions = new ArrayList<>(vectors.stream().map(double[]::clone).toList());
    functions.set(0, wealth);
    double size = 1 / Vectors.dot(wealth, vectors.get(0));
    vectors.forEach(vector -> Vectors.scale(vector, size));
    functions.stream().skip(1).forEach(function -> Vectors.scale(function, 1 / size));
    basis = Tensor.of(Vectors.concat(vectors.toArray(double[][]::new)), modes, nodes, labour);
    tests = Tensor.of(Vectors.concat(functions.toArray(double[][]::new)), modes, nodes, labour);
  }

  /** A Brownian shock is a cell too, and comes after these. */
  private static double[] masses(Economy onGrid, SteadyState steady) {
    return Arrays.copyOf(steady.distribution(), onGrid.unknowns().ownCells());
  }

  /**
   * How masses move with values and prices held: the Jacobian along changes that leave capital
   * alone.
   */
  private Dense forwardOperator(Economy onGrid, SteadyState steady) {
    double[] masses = masses(onGrid, steady);
    int cells = masses.length;
    Node g = Node.input(cells);
    Node direction = Node.input(cells);
    Node drift =
        onGrid
            .terms(
                Node.constant(steady.values()),
                cells == onGrid.cellCount()
                    ? g
                    : Node.concat(List.of(g, Node.filled(onGrid.cellCount() - cells, 0))),
                Node.constant(onGrid.stationary().shares()),
                Node.constant())
            .drift()
            .slice(0, cells);
    BatchFunction along =
        new BatchFunction(
            new ProgramBuilder(new ReferenceEngine(), 1),
            List.of(g, direction),
            ForwardMode.tangent(drift, g, direction));
    double[] wealth = Node.of(households.wealth.expand(onGrid.distributionAxes())).values();
    double capital = Vectors.dot(wealth, masses);
    return Dense.ofRows(
            IntStream.range(0, cells)
                .mapToObj(
                    cell -> {
                      // The steady masses do not move, so removing some changes only capital.
                      double[] unit = Vectors.oneHot(cells, cell);
                      Vectors.addScaled(unit, -wealth[cell] / capital, masses);
                      return along.at(masses, unit);
                    })
                .toList())
        .transpose();
  }

  @Override
  public Tensor guessValues() {
    return steadyValues;
  }

  @Override
  public Tensor guessDistribution() {
    return Tensor.tabulate(modes, m -> 0);
  }

  @Override
  public Equations equations(Point at) {
    Tensor g = steadyMass.plus(basis.times(at.distribution()).sum(modes));
    return households
        .equations(at, g, g, drift -> tests.times(drift).sum(households.nodes, households.labour))
        .requireNonNegative("mass", g.negate().atLeast(0).sum().negate().plus(NEGATIVE_MASS));
  }

  @Override
  public List<Tensor> features(Tensor departure, Anchor steady) {
    return List.of(departure.times(5).over(steady.observable("K")));
  }

  @Override
  public Tensor perturb(Tensor centre, Anchor steady, Noise noise) {
    Tensor widths = Tensor.tabulate(modes, m -> m == 0 ? capitalWidth : 0.6 * capitalWidth);
    return centre.plus(noise.uniform(modes).times(widths).times(steady.observable("K")));
  }
}
