package org.deepsam.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.common.Progress;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.experiment.Ensemble;
import org.deepsam.simulation.experiment.Horizon;
import org.deepsam.simulation.experiment.InitialCondition;
import org.deepsam.simulation.experiment.InitialConditions;
import org.deepsam.simulation.experiment.PerfectForesightPath;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.deepsam.simulation.experiment.Shocks;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.ShockPath;
import org.deepsam.simulation.simulator.Simulated;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Simulator;
import org.deepsam.simulation.simulator.StepCheck;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.SolutionError;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models with no hints and no solver settings, against solutions that use no network. */
class TextbookModelsTest {
  private static Fixtures.Trained certified(String name, String... overrides) {
    Fixtures.Trained trained = Fixtures.train("textbook/" + name, overrides);
    assertThat(trained.certificate().failures()).isEmpty();
    assertThat(trained.certificate().error())
        .isLessThan(
            name.equals("huggett") || !trained.economy().hasShocks()
                ? Accuracy.LIMIT
                : Accuracy.AIM);
    return trained;
  }

  private static double[] simulate(Fixtures.Trained trained, Sampling sampling, String... moments) {
    LoadedSolution solved = LoadedSolution.load(trained.solution(), Fixtures.simd());
    Economy economy = solved.economy();
    SimulationPlan plan =
        new SimulationPlan(
            1,
            ShockPath.defaultYears(economy.process().reference(), economy.stationary().shares()),
            sampling,
            1);
    Simulated result =
        new Simulator(
                solved,
                economy.stateCount() > 9 ? plan : StepCheck.refine(solved, plan),
                new MomentParser(economy.observables().entries())
                    .parseAll(List.of(moments), m -> ""))
            .simulate(Collections.singletonList(economy.configuredPoint()))
            .get(0);
    assertThat(result.status()).isEqualTo(Simulated.OK);
    return result.moments();
  }

  /** The surplus does not depend on unemployment, so small steps back in time find it. */
  private static double[] exactSurplus(MarkovChain chain) {
    int n = chain.size();
    double[] surplus = new double[n];
    for (int step = 0; step < 30_000; step++) {
      double[] s = surplus;
      surplus =
          Vectors.tabulate(
              n,
              z -> {
                double finding = 7 * 7 * (1 - 0.052) * Math.max(0, s[z]) / 0.584;
                double switching =
                    IntStream.range(0, n)
                        .mapToDouble(to -> chain.rate(z, to) * (s[to] - s[z]))
                        .sum();
                double output = Math.exp(0.0235 * (2.0 * z - (n - 1)) / Math.sqrt(n - 1));
                return s[z]
                    + 0.002 * (output - 0.955 - (0.44 + 0.052 * finding) * s[z] + switching);
              });
    }
    return surplus;
  }

  @Test
  void theSearchModelHasItsExactSurplus() {
    Fixtures.Trained trained = certified("dmp");
    double[] exact = exactSurplus(trained.economy().process().reference());
    for (int z = 0; z < exact.length; z++) {
      for (double unemployment : new double[] {0.05, 0.15}) {
        assertThat(
                trained.at(trained.economy().stateNames().get(z), new double[] {unemployment})
                    .values()[0])
            .isCloseTo(exact[z], within(1e-6));
      }
    }
  }

  /** With v = a + b·n + c·n² in each state, matching powers of n gives three pairs of equations. */
  @Test
  void jumpsAtSwitchesEnterTheValuesAndThePaths() {
    Fixtures.Trained trained = certified("layoffs");
    double[] c = pair(0.3 + 1, 0.85 * 0.85, Math.exp(-0.03), Math.exp(0.03));
    double[] b = pair(0.3 + 0.5, 0.85, c[0], c[1]);
    double[] a = pair(0.3, 1, 0.5 * b[0], 0.5 * b[1]);
    for (int z = 0; z < 2; z++) {
      for (double n : new double[] {0.8, 0.9, 1}) {
        assertThat(trained.at(trained.economy().stateNames().get(z), new double[] {n}).values()[0])
            .isCloseTo(a[z] + b[z] * n + c[z] * n * n, within(2e-4));
      }
    }
    // The mean of n in each state solves the first-order pair with the roles of the states
    // reversed.
    double[] mean = pair(0.5, 0.85, 0.5, 0.5);
    assertThat(simulate(trained, Sampling.CONTINUOUS, "n")[0])
        .isCloseTo((mean[0] + mean[1]) / 2, within(1e-3));
  }

  /** (decay + λ)·x₀ = source₀ + λ·x₁ and (decay + λ)·x₁ = source₁ + λ·kept·x₀, with λ = 0.3. */
  private static double[] pair(double decay, double kept, double low, double high) {
    return Dense.of(2, 2, new double[] {decay + 0.3, -0.3, -0.3 * kept, decay + 0.3})
        .solve(new double[] {low, high});
  }

  @ParameterizedTest
  @ValueSource(strings = {"ladder", "epidemic"})
  void risklessPathsMatchPerfectForesight(String name) {
    assertMatchesPerfectForesight(name, 0.01);
  }

  @ParameterizedTest
  @CsvSource({"savers, 0.01", "huggett, 0.05"})
  @Tag("slow")
  void soDoThoseOfHouseholds(String name, double tolerance) {
    assertMatchesPerfectForesight(name, tolerance);
  }

  /**
   * From the first state's steady state into the last state, relative to how far each series moves.
   */
  private static void assertMatchesPerfectForesight(String name, double tolerance) {
    LoadedSolution solved =
        LoadedSolution.load(certified(name, "solver.riskless = true").solution(), Fixtures.simd());
    Economy economy = solved.economy();
    List<String> series =
        economy.observables().entries().stream().filter(entry -> !entry.equals("bonds")).toList();
    ScenarioPlan plan =
        new ScenarioPlan(
            new Shocks(List.of(), economy.stateCount() - 1, new int[0], 0, 1, false),
            new Horizon(500, 0.01),
            true,
            series);
    InitialCondition start =
        InitialConditions.atSteadyState(economy, 0, new double[0], Map.of(), series);
    double[][] exact = PerfectForesightPath.of(economy, plan, start).mean();
    double[][] learned =
        Ensemble.run(solved, plan, start, new double[0], () -> null, Progress.SILENT).mean();
    for (int s = 0; s < series.size(); s++) {
      int entry = s;
      double[] moves =
          Vectors.tabulate(exact.length, date -> exact[date][entry] - start.levels()[entry]);
      double[] errors =
          Vectors.tabulate(exact.length, date -> learned[date][entry] - exact[date][entry]);
      double share = Math.sqrt(Vectors.meanSquare(errors) / Vectors.meanSquare(moves));
      System.out.println(
          name + " against perfect foresight: " + series.get(s) + " " + Text.percent(share));
      assertThat(share).as(series.get(s)).isLessThan(tolerance);
    }
  }

  @Test
  void aSlowProcessOnThirtyOneStatesSimulates() {
    assertThat(
            simulate(
                certified("dmp", "shock.steps = 30, parameters.speed = 0.1"),
                Sampling.CONTINUOUS,
                "sd(log p)",
                "autocorr(log p,1)"))
        .satisfies(found -> assertThat(found[0]).isCloseTo(0.0235, withinPercentage(0.5)))
        .satisfies(found -> assertThat(found[1]).isCloseTo(Math.exp(-0.1), within(0.01)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dmp",
        "ladder",
        "savers",
        "huggett",
        "epidemic",
        "dmp-free",
        "ladder-free",
        "savers-free",
        "epidemic-free"
      })
  @Tag("slow")
  void eachIsCertifiedForThreeSeeds(String name) {
    IntStream.rangeClosed(1, 3).forEach(seed -> certified(name, "seed = " + seed));
  }

  /** The truth is a network trained far longer, on other samples. */
  @ParameterizedTest
  @CsvSource({
    "ladder, 60",
    "ladder, 300",
    "epidemic, 150",
    "epidemic, 400",
    "savers, 60",
    "savers, 200"
  })
  @Tag("slow")
  void theEstimatedErrorOfAShortTrainingIsWithinAFactorOfFiveOfTheTrueOne(String name, int steps) {
    Fixtures.Trained rough = Fixtures.train("textbook/" + name, "solver.steps = " + steps);
    Fixtures.Trained fine = certified(name, "solver.steps = 6000, seed = 2");
    Economy economy = rough.economy();
    SteadyState steady =
        rough
            .solution()
            .network()
            .steadyStates(SteadyStates.atMeanState(economy))
            .require(new double[0]);
    FirstOrderSolution firstOrder = FirstOrderSolution.at(economy, steady);
    SolutionError truth =
        SolutionError.between(
            new LoadedNetwork(economy, rough.solution().requireNetwork(), Fixtures.simd()),
            new Policy(
                new LoadedNetwork(economy, fine.solution().requireNetwork(), Fixtures.simd())),
            SolutionError.startsAt(List.of(steady)),
            new SolutionError.Setting(firstOrder, fine.solution().spectrum(), 9));
    double ratio = rough.certificate().error() / Vectors.maxAbs(truth.shares());
    System.out.println(
        name
            + " after "
            + steps
            + " steps: estimated "
            + Text.percent(rough.certificate().error())
            + ", ratio to the truth "
            + Text.rounded(ratio, 2));
    assertThat(ratio).isBetween(0.2, 5.0);
  }
}
