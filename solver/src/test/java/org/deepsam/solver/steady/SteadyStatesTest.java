package org.deepsam.solver.steady;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.deepsam.solver.Fixtures.numbers;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SteadyStatesTest {
  private static void assertObservables(
      Economy economy, double[] found, JsonNode expected, double tolerance) {
    Map<String, Object> named = economy.observables().split(found);
    expected
        .fields()
        .forEachRemaining(
            field -> {
              Object value =
                  named.get(
                      Map.of("yields", "yield", "net_yields", "net_yield")
                          .getOrDefault(field.getKey(), field.getKey()));
              if (!field.getKey().equals("c")) {
                assertThat(value instanceof Double one ? new double[] {one} : (double[]) value)
                    .as(field.getKey())
                    .containsExactly(numbers(field.getValue()), within(tolerance));
              }
            });
  }

  @Test
  void labourEquationsMatchTheReferenceOutOfSteadyState() {
    Economy economy = Fixtures.economy("ojs");
    JsonNode expected = Fixtures.reference("ojs").get("equationsAtProductivityOne");
    Terms terms =
        economy.terms(
            Node.constant(numbers(expected.get("values"))),
            Node.constant(numbers(expected.get("distribution"))),
            Node.constant(0.5, 0.5),
            Node.constant());
    assertThat(terms.flow().values()).containsExactly(numbers(expected.get("flow")), within(1e-9));
    assertThat(terms.drift().values())
        .containsExactly(numbers(expected.get("drift")), within(1e-9));
    assertObservables(economy, terms.observables().values(), expected.get("observables"), 1e-9);
  }

  @ParameterizedTest
  @CsvSource({
    "ojs, low, steadyLow, 1e-9",
    "ojs, high, steadyHigh, 1e-9",
    "ojs, , steadyAtProductivityOne, 1e-9",
    "shimer-smith, , steadyAtMeanState, 1e-9",
    "covid, expansion, steadyExpansion, 1e-9",
    "covid, recession, steadyRecession, 1e-9",
    "covid, disaster, steadyDisaster, 1e-9",
    "otc, bad, steadyBad, 1e-8",
    "otc, normal, steadyNormal, 1e-8",
    "otc, good, steadyGood, 1e-8",
    "otc-rising, bad, steadyBad, 1e-8",
    "otc-rising, normal, steadyNormal, 1e-8",
    "otc-rising, good, steadyGood, 1e-8",
    "aiyagari, z0, steady, 1e-7",
  })
  void steadyStatesMatchTheReference(String name, String state, String key, double tolerance) {
    Economy economy = Fixtures.economy(name);
    SteadyStates solver =
        state == null
            ? SteadyStates.atMeanState(economy)
            : SteadyStates.inState(economy, economy.stateNames().indexOf(state));
    SteadyState found = solver.require(new double[0]);
    JsonNode expected = Fixtures.reference(name).get(key);
    assertThat(found.values()).containsExactly(numbers(expected.get("values")), within(tolerance));
    assertThat(found.distribution())
        .containsExactly(numbers(expected.get("distribution")), within(tolerance));
    assertObservables(economy, found.observables(), expected.get("observables"), tolerance);
  }

  @Test
  void aResultDoesNotDependOnWhatElseIsSolved() {
    Economy economy = Fixtures.economy("ojs-estimate", "grid { workers = 3, firms = 4 }");
    List<double[]> points = economy.bounds().probes(70, new SplittableRandom(1));
    List<Outcome> together = SteadyStates.atMeanState(economy).solve(points);
    for (int p : new int[] {3, 40, 69}) {
      SteadyStates fresh = SteadyStates.atMeanState(economy);
      assertThat(fresh.solve(points.subList(p, p + 1)).get(0).get().packed())
          .isEqualTo(together.get(p).get().packed());
      assertThat(together.get(p).get().values())
          .containsExactly(fresh.require(points.get(p)).values(), within(1e-7));
    }
  }

  @Property(tries = 12, seed = "1")
  void steadyFlowsBalanceOnAnyGrid(
      @ForAll @IntRange(min = 1, max = 9) int workers,
      @ForAll @IntRange(min = 1, max = 9) int firms) {
    Economy economy =
        Fixtures.economy("ojs", "grid { workers = " + workers + ", firms = " + firms + " }");
    double[] steady = SteadyStates.inState(economy, 0).require(new double[0]).observables();
    double in = Fixtures.observable(economy, steady, "EU");
    assertThat(Fixtures.observable(economy, steady, "U"))
        .isCloseTo(in / (in + Fixtures.observable(economy, steady, "UE")), within(1e-10));
  }

  @Test
  void anEconomyInWhichNoMatchPaysHasNoFeasibleSteadyState() {
    Economy economy =
        Fixtures.economy("ojs", "parameters.b = 5", "grid { workers = 2, firms = 2 }");
    assertThatThrownBy(() -> SteadyStates.inState(economy, 0).require(new double[0]))
        .isInstanceOf(UntrustedResultException.class);
  }

  @Test
  void warmStartsInSinglePrecisionLeadToNewtonsRoots() {
    Economy economy =
        Fixtures.economy(
            "ojs-identified",
            "grid.workers=12",
            "grid.firms=13",
            "free.kappa=null",
            "free.delta=null");
    List<double[]> points = economy.bounds().probes(3, new SplittableRandom(1));
    SteadyStates solver = SteadyStates.atMeanState(economy);
    // Without patience there is no Newton's method to fall back on.
    List<Outcome> found = solver.solve(points, 1e-10, 0);
    assertThat(found).allMatch(Outcome::isFound);
    assertThat(found.get(2).get().unknowns())
        .containsExactly(solver.require(points.get(2)).unknowns(), within(1e-7));
  }

  @Test
  void searchesInSinglePrecisionEndNearNewtonsRoots() {
    Economy economy = Fixtures.economy("ojs-estimate");
    SteadyStates solver = SteadyStates.atMeanState(economy);
    List<double[]> points = economy.bounds().probes(8, new SplittableRandom(2));
    List<Outcome> rough = solver.solve(points, SteadyStateSolver.ROUGH, 0);
    List<Outcome> exact = solver.solve(points, SteadyStateSolver.TOLERANCE, 0);
    assertThat(economy.methods().roughResiduals()).isTrue();
    for (int p = 0; p < points.size(); p++) {
      double[] root = solver.require(points.get(p)).unknowns();
      assertThat(rough.get(p).get().unknowns()).containsExactly(root, within(3e-5));
      assertThat(exact.get(p).get().unknowns()).containsExactly(root, within(1e-7));
    }
  }
}
