package org.deepsam.solver.paths;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.sparse.BorderedSystem;
import org.deepsam.solver.stepping.Patankar;

/**
 * Takes a batch through {@link Patankar} steps. The rates between cells are the drift's derivatives
 * with the values and the long sums held.
 */
final class ImplicitSteps {
  private static final double ROUNDING = 1e-7;

  private final Batch batch;
  private final Patankar method;
  private final Matrix masses;
  private final Matrix rates;
  private final Runnable program;
  private final List<Patankar.Drift> stages;
  private final double[] start;
  private final double[] moved;
  private final double[][] massRows;

  ImplicitSteps(Policy policy) {
    batch = policy.batch;
    Economy economy = batch.network.economy();
    BorderedSystem system = BorderedSystem.narrow(economy).orElseThrow();
    int[] cells = system.bandedCells();
    int colours = 2 * system.cellBandWidth() + 1;
    MasterEquation.InState solved = policy.equation.in(batch.state);
    Node drift = policy.drift(policy.terms(batch.state, solved));
    ProgramBuilder builder = policy.builder();
    builder.output(drift, policy.drifts());
    masses = builder.output(policy.equation.steady().cells().plus(policy.moving()));
    rates =
        builder.output(
            Node.concat(
                IntStream.range(0, colours)
                    .mapToObj(
                        colour -> {
                          Node direction =
                              Node.constant(
                                      Vectors.tabulate(
                                          cells.length, place -> place % colours == colour ? 1 : 0))
                                  .scatter(cells, drift.size());
                          return ForwardMode.tangent(
                                  drift,
                                  policy.moving(),
                                  direction,
                                  node -> node == solved.values() || BorderedSystem.isLongSum(node))
                              .select(cells);
                        })
                    .toList()));
    program = policy.compile(builder);
    start = new double[masses.rows() * Batch.LANES];
    moved = new double[start.length];
    massRows = new double[masses.rows()][Batch.LANES];
    stages =
        Stream.generate(
                () ->
                    new Patankar.Drift(
                        new double[masses.rows()][Batch.LANES],
                        new double[rates.rows()][Batch.LANES]))
            .limit(2)
            .toList();
    method =
        new Patankar(
            cells, system.cellBandWidth(), Batch.LANES, ROUNDING * economy.unknowns().massUnit());
  }

  /** The paces are as in a {@link Leg}. */
  void advance(double years, double[] paces) {
    batch.departures().read(start);
    Consumer<double[][]> move =
        change -> {
          for (int cell = 0; cell < change.length; cell++) {
            System.arraycopy(change[cell], 0, moved, cell * Batch.LANES, Batch.LANES);
          }
          Vectors.addScaled(moved, 1, start);
          batch.departures().write(moved);
        };
    Patankar.Drift first = drift(0);
    move.accept(
        method.step(
            rows(masses, massRows),
            Vectors.tabulate(
                Batch.LANES,
                lane -> years * (paces.length == 0 ? 1 : paces[Math.min(lane, paces.length - 1)])),
            first,
            change -> {
              move.accept(change);
              return drift(1);
            }));
  }

  private Patankar.Drift drift(int stage) {
    program.run();
    Patankar.Drift into = stages.get(stage);
    return new Patankar.Drift(rows(batch.stepper.slope(), into.slope()), rows(rates, into.rates()));
  }

  private static double[][] rows(Matrix matrix, double[][] into) {
    matrix.readRows(into);
    return into;
  }
}
