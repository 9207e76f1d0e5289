package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A linear solution and a large model's, in format 1. Every later release must open them, so never
 * regenerate them.
 */
class StoredSolutionsTest {
  @ParameterizedTest
  @ValueSource(strings = {"format-1-linear", "format-1-summary"})
  void itIsReusedAndSimulatesAsItDid(String fixture, @TempDir Path folder) throws IOException {
    FileUtils.copyDirectory(
        Product.HOME.resolve("jobs/src/test/fixtures/" + fixture).toFile(), folder.toFile());
    Path run = folder.resolve("run");
    InProcess.run("solve", folder.resolve("job.conf"), "--out", run).succeeded();
    assertThat(Product.stage(run, "solve").get("reused").asBoolean()).isTrue();
    assertThat(
            InProcess.run("simulate", run, "--moment", "sd(Y)", "--json")
                .json()
                .at("/moments/sd(Y)")
                .doubleValue())
        .isCloseTo(
            Product.json(folder.resolve("moments.json")).at("/moments/sd(Y)").doubleValue(),
            withinPercentage(0.1));
  }
}
