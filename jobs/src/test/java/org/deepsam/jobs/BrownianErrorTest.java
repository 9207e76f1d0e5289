package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.certificate.SolutionError;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.paths.ExactPolicy;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.solve.SolveMonitor;
import org.deepsam.solver.solve.Solver;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The certificate's estimate beside the error against a solution with no network, on trainings that
 * are cut short.
 */
class BrownianErrorTest {
  private static Node growth(Node capital) {
    double share = (0.05 + 0.64 * 0.1) / 0.36 + 0.64 * 0.15 * 0.15 / 2;
    return Node.of(capital.over(List.of()).pow(0.64).times(Math.pow(share, -0.36)));
  }

  /** A polynomial through the finite differences' surplus. The cells are u and the two shocks. */
  private static Node search(Node cells) {
    ExactTwoShockModel exact =
        new ExactTwoShockModel(
            Map.of(
                "b", 0.88, "mu", 7.0, "sd_y", 0.02, "speed_y", 0.3, "sd_s", 0.1, "speed_s", 1.0));
    IntToDoubleFunction level = k -> 0.24 * (k - 15);
    double[] weights =
        Factors.regression(
            Dense.tabulate(
                31 * 31,
                36,
                (p, term) ->
                    Math.pow(level.applyAsDouble(p / 31), Math.floorDiv(term, 6))
                        * Math.pow(level.applyAsDouble(p % 31), term % 6)),
            Vectors.tabulate(
                31 * 31,
                p -> exact.surplus(level.applyAsDouble(p / 31), level.applyAsDouble(p % 31))));
    return Node.of(
        IntStream.range(0, 36)
            .mapToObj(
                term ->
                    cells
                        .slice(1, 1)
                        .over(List.of())
                        .pow(Math.floorDiv(term, 6))
                        .times(cells.slice(2, 1).over(List.of()).pow(term % 6))
                        .times(weights[term]))
            .reduce(Tensor::plus)
            .orElseThrow());
  }

  /**
   * Central differences in the shock, iterating on where the bound binds, and straight lines
   * between the nodes.
   */
  private static Node bound(Node cells) {
    int n = 161;
    double gap = 0.1;
    double[] z = Vectors.tabulate(n, k -> gap * (k - n / 2));
    Dense rates =
        StationaryDistribution.generator(
            n,
            (from, to) ->
                Math.abs(to - from) == 1 ? 1 / (gap * gap) - (to - from) * z[from] / (2 * gap) : 0);
    double[] v = new double[2 * n];
    for (int round = 0; round < 12; round++) {
      double[] last = v;
      double[] slack =
          Vectors.tabulate(
              n, k -> 0.03 + 1.5 * last[n + k] + 0.5 * last[k] + 0.0125 * z[k] > 0 ? 1 : 0);
      v =
          Dense.tabulate(
                  2 * n,
                  2 * n,
                  (r, c) ->
                      (r / n == c / n ? rates.get(r % n, c % n) : 0)
                          + (r % n != c % n
                              ? 0
                              : r < n
                                  ? (c < n ? -0.5 * slack[r] : 1 - 1.5 * slack[r])
                                  : c < n ? 0.15 : -0.03))
              .solve(
                  Vectors.tabulate(
                      2 * n,
                      r -> r < n ? slack[r] * (0.03 + 0.0125 * z[r]) - 0.03 - 0.025 * z[r] : 0));
    }
    Node nearness =
        cells
            .slice(1, 1)
            .repeat(n)
            .minus(Node.constant(z))
            .abs()
            .times(-1 / gap)
            .plus(1)
            .positivePart();
    return nearness.through(Node.constant(Dense.of(2, n, v).asLayer()));
  }

  @ParameterizedTest
  @CsvSource({"two-shocks, 30", "growth, 30", "growth, 150", "lower-bound, 60", "lower-bound, 300"})
  void theEstimateIsWithinAFactorOfThree(String name, int steps) throws IOException {
    Economy economy =
        Fixtures.ofText(Files.readString(Product.HOME.resolve("conf/models/" + name + ".model")));
    SteadyStates plain = SteadyStates.atMeanState(economy);
    Solver.Result rough =
        Solver.solve(
            plain,
            SolverSettings.read(
                new ConfigSettings(ConfigFactory.parseString("solver.steps = " + steps)), economy),
            new Solver.Hardware(Fixtures.simd(), Fixtures.simd()),
            SolveMonitor.SILENT);
    LoadedSolution solved = LoadedSolution.load(rough.solution(), plain, Fixtures.simd());
    SteadyState steady = solved.steadyStateAt(new double[0]);
    UnaryOperator<Node> exact =
        name.equals("growth")
            ? BrownianErrorTest::growth
            : name.equals("two-shocks") ? BrownianErrorTest::search : BrownianErrorTest::bound;
    double truth =
        Vectors.maxAbs(
            SolutionError.between(
                    solved.network(),
                    new ExactPolicy(solved.network(), exact),
                    SolutionError.startsAt(List.of(steady)),
                    new SolutionError.Setting(
                        FirstOrderSolution.at(economy, steady), rough.solution().spectrum(), 9))
                .shares());
    System.out.println(
        name
            + " after "
            + steps
            + " steps: estimated "
            + Text.percent(rough.certificate().error())
            + ", true "
            + Text.percent(truth));
    assertThat(rough.certificate().error() / truth).isBetween(1.0 / 3, 3.0);
  }
}
