package org.deepsam.simulation.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MomentsTest {
  private static final MomentParser PARSER = new MomentParser(List.of("U", "V", "yield[10y]"));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "U | mean(U) | mean_U",
        " SD( log(U) ) | sd(log U) | sd_log_U",
        "autocorr(U, .250) | autocorr(U,0.25) | autocorr_U_0_25",
        "sd(V) / sd(U) | sd(V)/sd(U) | sd_V_over_sd_U",
        "yield[10y] | mean(yield[10y]) | mean_yield_10y"
      })
  void namesAreCanonical(String written, String name, String column) {
    assertThat(PARSER.parse(written, "here"))
        .hasToString(name)
        .extracting(Moment::column)
        .isEqualTo(column);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mean(u) | Did you mean U",
        "std(U) | Did you mean sd",
        "yield | is a vector",
        "corr(U) | Write it like",
        "autocorr(U,0) | lag"
      })
  void mistakesAreExplained(String written, String advice) {
    assertThatThrownBy(() -> PARSER.parse(written, "here"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }

  /** U = 2 + sin(ωt) and V = 1 + cos(ωt + 1)/2, with a period of five years, on uneven nodes. */
  private static double[] ofWaves(Sampling sampling, String... names) {
    double[] times = Vectors.tabulate(4001, k -> 40 * Math.pow(k / 4000.0, 1.3));
    MomentCalculator calculator =
        MomentCalculator.forPaths(
            PARSER.parseAll(List.of(names), m -> ""), new Timeline(times), sampling, 1e-6);
    return calculator
        .calculate(
            calculator.observables().stream()
                .map(
                    name ->
                        Arrays.stream(times)
                            .map(t -> 2 * Math.PI * t / 5)
                            .mapToObj(
                                phase ->
                                    new double[] {
                                      name.equals("U")
                                          ? 2 + Math.sin(phase)
                                          : 1 + Math.cos(phase + 1) / 2
                                    })
                            .toArray(double[][]::new))
                .toArray(double[][][]::new))[0];
  }

  @Test
  void continuousMomentsMatchClosedForms() {
    assertThat(
            ofWaves(
                Sampling.CONTINUOUS,
                "U",
                "sd(U)",
                "sd(V)/sd(U)",
                "corr(U,V)",
                "autocorr(U,0.7)",
                "log U"))
        .containsExactly(
            new double[] {
              2,
              Math.sqrt(0.5),
              0.5,
              -Math.sin(1),
              Math.cos(2 * Math.PI * 0.7 / 5),
              Math.log((2 + Math.sqrt(3)) / 2)
            },
            within(1e-4));
  }

  @Test
  void quarterlyFilteredMomentsMatchTheFiltersGain() {
    double averaging = (1 + 2 * Math.cos(2 * Math.PI / 60)) / 3;
    double penalty = 4 * 1600 * Math.pow(1 - Math.cos(2 * Math.PI / 20), 2);
    assertThat(ofWaves(new Sampling(3, 1600, false, false), "U", "sd(U)", "autocorr(U,0.25)"))
        .containsExactly(
            new double[] {
              2, Math.sqrt(0.5) * averaging * penalty / (1 + penalty), Math.cos(2 * Math.PI / 20)
            },
            within(1e-4));
  }

  @Property(tries = 20, seed = "1")
  void theFilterMatchesADenseSolveAndKeepsGaps(
      @ForAll long seed, @ForAll @IntRange(min = 6, max = 40) int length) {
    double[] x = new SplittableRandom(seed).doubles(length).toArray();
    boolean[] observed = new boolean[length];
    Arrays.fill(observed, true);
    observed[3] = false;
    x[3] = 0;
    DMatrixRMaj differences = new DMatrixRMaj(length - 2, length);
    IntStream.range(0, length - 2)
        .forEach(
            t -> System.arraycopy(new double[] {1, -2, 1}, 0, differences.data, t * length + t, 3));
    DMatrixRMaj system = CommonOps_DDRM.diag(Vectors.tabulate(length, t -> observed[t] ? 1 : 0));
    CommonOps_DDRM.multAddTransA(1600, differences, differences, system);
    DMatrixRMaj trend = new DMatrixRMaj(length, 1);
    CommonOps_DDRM.solve(system, new DMatrixRMaj(x), trend);
    x[3] = Double.NaN;
    double[][] cycle =
        new HpFilter(observed, 1600)
            .cycle(
                Arrays.stream(x).mapToObj(value -> new double[] {value}).toArray(double[][]::new));
    IntStream.range(0, length)
        .forEach(t -> assertThat(cycle[t][0]).isCloseTo(x[t] - trend.get(t), within(1e-9)));
  }

  @Test
  void logsMatchTheJdkNearAndFarFromTheFirstValue() {
    double[][] values =
        IntStream.range(0, 400)
            .mapToObj(
                t ->
                    new double[] {
                      0.06 * Math.exp(t * Math.cos(t) / 400), t == 0 ? -1 : t, -2 - t / 400.0
                    })
            .toArray(double[][]::new);
    double[][] logs = new ContinuousObserver(new Timeline(new double[] {0, 1}), 1e-6).logs(values);
    for (int t = 1; t < values.length; t++) {
      assertThat(logs[t][0]).isCloseTo(Math.log(values[t][0]), within(1e-14));
      assertThat(logs[t][1]).isCloseTo(Math.log(t), within(1e-14));
      assertThat(logs[t][2]).isNaN();
    }
  }
}
