package org.deepsam.jobs.stages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;
import org.deepsam.jobs.Product;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.surrogate.estimation.Estimate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnboundedEstimatesTest {
  @Test
  void aStoredEstimateIsKeptOnlyIfItsErrorsAreUnchangedAndIsCheckedOnce(@TempDir Path run)
      throws IOException {
    ObjectNode json =
        (ObjectNode)
            Product.json(Product.HOME.resolve("jobs/src/test/fixtures/format-1/run/estimate.json"));
    Function<Double, Estimate> withError =
        se -> {
          ((ObjectNode) json.get("parameters").elements().next()).put("se", se);
          return Json.read(Json.bytes(json), Estimate.class);
        };
    StageFolder folder = new Host().directory(run.toString(), "test").stage("estimate", "old");
    assertThat(UnboundedEstimates.holds(folder, () -> fail("nothing is stored"))).isFalse();

    folder.commit(withError.apply(0.5));
    assertThat(UnboundedEstimates.holds(folder, () -> withError.apply(0.4))).isFalse();
    assertThat(UnboundedEstimates.holds(folder, () -> withError.apply(0.5))).isTrue();
    assertThat(UnboundedEstimates.holds(folder, () -> fail("it is confirmed"))).isTrue();
  }
}
