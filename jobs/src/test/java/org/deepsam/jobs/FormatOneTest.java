package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A run directory of format 1. Every later release must open it whole, so never regenerate it. */
class FormatOneTest {
  @TempDir Path folder;
  private Path run;

  @BeforeEach
  void copy() throws IOException {
    FileUtils.copyDirectory(
        Product.HOME.resolve("jobs/src/test/fixtures/format-1").toFile(), folder.toFile());
    run = folder.resolve("run");
  }

  @Test
  void itsHistoryAndSolutionCanBeRead() throws IOException {
    JsonNode stored = Product.json(run.resolve("estimate.json"));
    assertThat(InProcess.run("status", run, "--json").json().at("/history/0/estimate/parameters"))
        .isEqualTo(stored.get("parameters"));
    assertThat(
            InProcess.run(
                    "simulate",
                    run,
                    "--json",
                    "--at",
                    "delta=" + stored.at("/parameters/delta/estimate"))
                .json()
                .at("/moments/mean(U)")
                .doubleValue())
        .isCloseTo(stored.at("/moments/mean(U)/model").doubleValue(), withinPercentage(0.01));
  }

  @Test
  void everyStageIsReused() throws IOException {
    JsonNode stored = Product.json(run.resolve("estimate.json"));
    assertThat(InProcess.run("estimate", folder.resolve("job.conf"), "--out", run, "--json").json())
        .isEqualTo(stored);
    assertThat(Product.json(run.resolve("run.json")).get("stages").findValuesAsText("reused"))
        .containsExactly("true", "true", "true", "true");
    assertThat(Product.rows(run)).hasSize(40);
  }
}
