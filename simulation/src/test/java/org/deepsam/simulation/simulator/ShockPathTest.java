package org.deepsam.simulation.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.moments.Timeline;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.model.MarkovChain;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShockPathTest {
  @Property(tries = 40, seed = "1")
  void timeSharesAreExactAndOnlyPossibleSwitchesHappen(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 6) int states) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] rates =
        Vectors.tabulate(
            states * states,
            e ->
                e % states == (e / states + 1) % states || random.nextBoolean()
                    ? random.nextDouble(0.02, 1)
                    : 0);
    MarkovChain chain = new MarkovChain(Axis.of("z", states).labels(), rates);
    double[] shares = StationaryDistribution.of(chain).shares();
    List<ShockPath.Spell> spells = ShockPath.draw(chain, shares, 300, seed).spells();
    double years = spells.stream().mapToDouble(ShockPath.Spell::years).sum();
    assertThat(spells.size() / years)
        .isCloseTo(ShockPath.expectedSpells(chain, shares, 1), withinPercentage(2.001));
    assertThat(years).isGreaterThan(280);
    for (int state = 0; state < states; state++) {
      int z = state;
      double inflow =
          IntStream.range(0, states).mapToDouble(from -> shares[from] * chain.rate(from, z)).sum();
      assertThat(shares[z] * chain.exitRate(z)).isCloseTo(inflow, within(1e-10));
      assertThat(
              spells.stream()
                  .filter(spell -> spell.state() == z)
                  .mapToDouble(ShockPath.Spell::years)
                  .sum())
          .isCloseTo(years * shares[z], within(1e-9));
    }
    for (int k = 0; k < spells.size(); k++) {
      assertThat(chain.rate(spells.get(k).state(), spells.get((k + 1) % spells.size()).state()))
          .isPositive();
    }
  }

  private static double[] momentsOfTheLevel(ShockPath path, Sampling sampling, String... names) {
    DoubleStream.Builder times = DoubleStream.builder();
    List<double[]> levels = new ArrayList<>();
    double now = 0;
    for (ShockPath.Spell spell : path.spells()) {
      times.add(now);
      now += spell.years();
      times.add(now);
      levels.addAll(Collections.nCopies(2, new double[] {spell.state()}));
    }
    return MomentCalculator.forPaths(
            new MomentParser(List.of("z")).parseAll(List.of(names), m -> ""),
            new Timeline(times.build().toArray()),
            sampling,
            1e-6)
        .calculate(new double[][][] {levels.toArray(double[][]::new)})[0];
  }

  @ParameterizedTest
  @CsvSource({"2, 0.16", "3, 0.3", "9, 0.5"})
  void secondMomentsAreTheChainsOwn(int states, double speed) {
    MarkovChain chain = Fixtures.meanReverting(states, speed);
    double[] shares = StationaryDistribution.of(chain).shares();
    for (long seed = 1; seed <= 3; seed++) {
      ShockPath path = ShockPath.draw(chain, shares, ShockPath.defaultYears(chain, shares), seed);
      double[] found =
          momentsOfTheLevel(
              path,
              Sampling.CONTINUOUS,
              "sd(z)",
              "autocorr(z,0.25)",
              "autocorr(z,1)",
              "autocorr(z,3)");
      assertThat(found[0]).isCloseTo(Math.sqrt(states - 1) / 2, withinPercentage(1e-6));
      assertThat(found[1]).isCloseTo(Math.exp(-speed / 4), within(0.01));
      assertThat(found[2]).isCloseTo(Math.exp(-speed), within(0.02));
      assertThat(found[3]).isCloseTo(Math.exp(-3 * speed), within(0.04));
    }
  }

  /** The variance of quarterly means of monthly snapshots after the filter, from their spectrum. */
  private static double exactFilteredSd(double variance, double speed) {
    double month = Math.exp(-speed / 12);
    double quarter = Math.pow(month, 3);
    double own = (3 + 4 * month + 2 * month * month) / 9;
    double next = month * Math.pow(1 + month + month * month, 2) / 9;
    return Math.sqrt(
        IntStream.range(0, 20_000)
            .mapToDouble(
                k -> {
                  double cos = Math.cos(Math.PI * (k + 0.5) / 20_000);
                  double penalty = 4 * 1600 * (1 - cos) * (1 - cos);
                  return variance
                      * (own
                          + 2
                              * next
                              * (cos - quarter)
                              / (1 - 2 * quarter * cos + quarter * quarter))
                      * Math.pow(penalty / (1 + penalty), 2);
                })
            .average()
            .orElseThrow());
  }

  /** The first two need 17 and 5 spells in 200 years, which no closed tour of two states has. */
  @ParameterizedTest
  @CsvSource({"2, 0.17", "2, 0.05", "3, 0.17", "31, 0.1", "101, 0.3"})
  void filteredVariancesAreNotBiasedByTheToursLength(int states, double speed) {
    MarkovChain chain = Fixtures.meanReverting(states, speed);
    double[] shares = StationaryDistribution.of(chain).shares();
    double mean =
        LongStream.rangeClosed(1, states > 9 ? 1 : 8)
            .mapToDouble(
                seed ->
                    momentsOfTheLevel(
                        ShockPath.draw(
                            chain,
                            shares,
                            states > 9 ? ShockPath.defaultYears(chain, shares) : 200,
                            seed),
                        new Sampling(3, 1600, false, false),
                        "sd(z)")[0])
            .average()
            .orElseThrow();
    assertThat(mean)
        .isCloseTo(
            exactFilteredSd((states - 1) / 4.0, speed), withinPercentage(states > 9 ? 3 : 2));
  }
}
