package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Run directories of format 1. Every later release must open them whole, so never regenerate them.
 */
@ParameterizedClass
@ValueSource(
    strings = {
      "format-1",
      "format-1-bonds",
      "format-1-projection",
      "format-1-plug-in",
      "format-1-model-file"
    })
class FormatOneTest {
  private final String fixture;
  @TempDir Path folder;
  private Path run;
  private JsonNode stored;
  private List<Object> jars = List.of();

  FormatOneTest(String fixture) {
    this.fixture = fixture;
  }

  @BeforeEach
  void copy() throws IOException {
    FileUtils.copyDirectory(
        Product.HOME.resolve("jobs/src/test/fixtures/" + fixture).toFile(), folder.toFile());
    run = folder.resolve("run");
    stored = Product.json(run.resolve("estimate.json"));
    for (Path source : Product.find(folder, ".*\\.java")) {
      jars = List.of("--jars", PlugInJar.build(source));
    }
  }

  private JsonNode command(Object... arguments) {
    return InProcess.run(
            Stream.of(List.of(arguments), List.of("--json"), jars).flatMap(List::stream).toArray())
        .json();
  }

  @Test
  void itsHistoryAndSolutionCanBeRead() throws IOException {
    JsonNode status = command("status", run);
    assertThat(status.at("/history/0/estimate/parameters")).isEqualTo(stored.get("parameters"));
    assertThat(((ObjectNode) status).<JsonNode>without("history"))
        .isEqualTo(Product.json(run.resolve("run.json")));
    String parameter = stored.get("parameters").fieldNames().next();
    String moment = stored.get("moments").fieldNames().next();
    JsonNode simulated =
        command(
            "simulate",
            run,
            "--at",
            parameter + "=" + stored.get("parameters").get(parameter).get("estimate"));
    assertThat(simulated.get("moments").get(moment).doubleValue())
        .isCloseTo(
            stored.get("moments").get(moment).get("model").doubleValue(), withinPercentage(0.01));
  }

  @Test
  void everyStageIsReused() throws IOException {
    ObjectNode estimate =
        (ObjectNode) command("estimate", folder.resolve("job.conf"), "--out", run);
    assertThat(estimate.remove("method").asText()).isEqualTo("network");
    assertThat((JsonNode) estimate).isEqualTo(stored);
    assertThat(Product.json(run.resolve("run.json")).get("stages").findValuesAsText("reused"))
        .containsExactly("true", "true", "true", "true");
    assertThat(Product.rows(run)).hasSize(40);
  }
}
