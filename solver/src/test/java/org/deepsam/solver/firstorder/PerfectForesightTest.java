package org.deepsam.solver.firstorder;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PerfectForesightTest {
  @ParameterizedTest
  @CsvSource({"ojs, 1e-5", "covid, 3e-4", "otc, 2e-6", "otc-rising, 2e-6"})
  void valuesMatchTheReference(String name, double tolerance) {
    Economy economy = Fixtures.economy(name);
    JsonNode point = Fixtures.reference(name).at("/risklessValues/0");
    PerfectForesight.TransitionPath path =
        new PerfectForesight(
                economy, economy.stateNames().indexOf(point.get("state").asText()), new double[0])
            .from(Fixtures.numbers(point.get("distribution")));
    assertThat(Fixtures.rms(path.valuesAt(0), Fixtures.numbers(point.get("values"))))
        .isLessThan(tolerance);
  }
}
