package org.deepsam.jobs.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.ConfigRenderOptions;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.storage.Json;

/** What a result was made from. */
public record Provenance(
    String version,
    String command,
    String started,
    long seed,
    String java,
    Map<String, String> inputs,
    JsonNode configuration) {
  public static Provenance of(String command, Job job) {
    return new Provenance(
        productVersion(),
        command,
        Instant.now().toString(),
        job.training().seed(),
        Runtime.version().toString(),
        job.checksums(),
        Json.read(
            job.config()
                .root()
                .render(ConfigRenderOptions.concise())
                .getBytes(StandardCharsets.UTF_8),
            JsonNode.class));
  }

  public static String productVersion() {
    return Objects.requireNonNullElse(
        Provenance.class.getPackage().getImplementationVersion(), "unpackaged");
  }
}
