package org.deepsam.solver.firstorder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models of one value and one cell, whose first-order solutions have closed forms. */
class FirstOrderSolutionTest {
  private static Economy economy(Function<Point, Equations> equations, Tensor... prices) {
    return Economy.of(
        new Model() {
          @Override
          public MarkovChain states() {
            return new MarkovChain(List.of("only"), new double[1]);
          }

          @Override
          public Tensor guessValues() {
            return Tensor.of(0);
          }

          @Override
          public Tensor guessDistribution() {
            return Tensor.tabulate(Axis.of("cell", 1), k -> 1);
          }

          @Override
          public Optional<Tensor> guessPrices() {
            return Arrays.stream(prices).findFirst();
          }

          @Override
          public Equations equations(Point at) {
            return equations.apply(at);
          }
        });
  }

  private static FirstOrderSolution solve(Economy economy) {
    return FirstOrderSolution.at(economy, SteadyStates.atMeanState(economy).require(new double[0]));
  }

  /** flow = a·x − ρ·v and drift = b·v − k·x, with x = g − 1. */
  private static Economy linear(double a, double rho, double b, double k) {
    return economy(
        at -> {
          Tensor x = at.distribution().minus(1);
          return new Equations(
              x.sum().times(a).minus(at.values().times(rho)),
              at.values().times(b).minus(x.times(k)));
        });
  }

  @Property(tries = 40, seed = "1")
  void theSlopeIsTheStableRootInAnyUnits(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double unit = Math.pow(10, random.nextDouble(-5, 5));
    double a = -random.nextDouble(0.1, 3);
    double rho = random.nextDouble(0.01, 1);
    double b = random.nextDouble(0.1, 3);
    double k = random.nextDouble(0, 2);
    // b·D² − (ρ + k)·D + a = 0.
    double root = (rho + k - Math.sqrt((rho + k) * (rho + k) - 4 * a * b)) / (2 * b);
    FirstOrderSolution found = solve(linear(a * unit, rho, b / unit, k));
    assertThat(found.slope().toDense().get(0, 0) / unit).isCloseTo(root, withinPercentage(1e-6));
    assertThat(-found.times().slowestRate()).isCloseTo(b * root - k, withinPercentage(1e-6));
  }

  /** With log utility the value is λ = 1/c, and the steady state has f′(K) = ρ + δ. */
  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.4, 0.9})
  void theSaddlePointOfARamseyModelIsFound(double share) {
    Economy ramsey =
        economy(
            at -> {
              Tensor capital = at.distribution();
              Tensor marginal = at.values().plus(1);
              return new Equations(
                  marginal.times(capital.pow(-2.0 / 3).times(share).minus(0.15).sum()),
                  capital
                      .pow(1.0 / 3)
                      .times(3 * share)
                      .minus(capital.times(0.1))
                      .minus(marginal.pow(-1)));
            });
    assertThat(solve(ramsey).steady().distribution()[0])
        .isCloseTo(Math.pow(share / 0.15, 1.5), withinPercentage(1e-8));
  }

  @Test
  void aModelWithNoStableSolutionOrWithManyIsRefused() {
    assertThatThrownBy(() -> solve(linear(1, 1, 0, -0.5)))
        .hasMessageContaining("no stable solution");
    assertThatThrownBy(() -> solve(linear(1, -1, 0, 0.5))).hasMessageContaining("indeterminate");
  }

  /** The price clears p = −2x, so the flow is −2x − v and D = −2/(1 + ½). */
  @Test
  void pricesAreEliminatedWhicheverWayTheirExcessIsSigned() {
    for (int sign : new int[] {1, -1}) {
      FirstOrderSolution found =
          solve(
              economy(
                  at -> {
                    Tensor x = at.distribution().minus(1.2);
                    return new Equations(at.prices().minus(at.values()), x.times(-0.5))
                        .clearMarket("goods", at.prices().plus(x.sum().times(2)).times(sign));
                  },
                  Tensor.of(3)));
      assertThat(found.slope().toDense().entries())
          .containsExactly(new double[] {-4.0 / 3, -2}, within(1e-9));
    }
  }

  @Test
  void marketsThatCannotDetermineThePricesAreRefusedWhenTheModelLoads() {
    assertThatThrownBy(
            () -> economy(at -> new Equations(at.values(), at.distribution()), Tensor.of(1)))
        .hasMessageContaining("guessPrices has 1 entries, but the markets of clearMarket have 0");
    assertThatThrownBy(
            () ->
                economy(
                    at ->
                        new Equations(at.values(), at.distribution())
                            .clearMarket("land", at.distribution().pow(2).sum()),
                    Tensor.of(1)))
        .hasMessageContainingAll("land", "must be linear");
  }

  @Test
  void aSearchThatFailsNamesTheLargestResidualsOrTheFirstQuantityThatIsNoNumber() {
    assertThatThrownBy(
            () ->
                solve(
                    economy(
                        at ->
                            new Equations(at.values().negate(), at.distribution().pow(2).plus(1)))))
        .hasMessageContainingAll(
            "no steady state found", "largest residuals", "in the drift at cell 1");
    assertThatThrownBy(
            () ->
                solve(
                    economy(
                        at ->
                            new Equations(
                                at.distribution().minus(1.25).log().sum(), at.distribution()))))
        .hasMessageContainingAll(
            "the flow is not a number", "the logarithm or a power of -0.25 at cell 1");
  }

  @Property(tries = 20, seed = "1")
  void coupledStatesAreSolvedAsTheWholeSystemWouldBe(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int states = random.nextInt(1, 6);
    double[] mask = {1, 1, 0};
    Dense generator =
        StationaryDistribution.generator(
            states, (from, to) -> from != to && random.nextBoolean() ? random.nextDouble() : 0);
    List<Dense> blocks =
        Stream.generate(
                () -> Dense.tabulate(3, 3, (r, c) -> random.nextDouble() + (r == c ? 3 : 0)))
            .limit(states)
            .toList();
    Dense whole =
        Dense.tabulate(
            3 * states,
            3 * states,
            (r, c) ->
                (r / 3 == c / 3 ? blocks.get(r / 3).get(r % 3, c % 3) : 0)
                    - (r % 3 == c % 3 ? mask[r % 3] * generator.get(r / 3, c / 3) : 0));
    double[] f = random.doubles(3L * states).toArray();
    assertThat(new CoupledStates(blocks, generator, mask).apply(f))
        .containsExactly(whole.solve(f), within(1e-12));
  }
}
