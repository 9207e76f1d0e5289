package org.deepsam.jobs.run;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.ConfigRenderOptions;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.storage.Json;
import org.jspecify.annotations.Nullable;

/**
 * What a result was made from.
 *
 * @param fingerprints of the inputs to the solution, the estimate and each experiment; like the
 *     source, null in a record that was stored without
 */
public record Provenance(
    String version,
    String command,
    String started,
    long seed,
    String java,
    Map<String, String> inputs,
    JsonNode configuration,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Source source,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Map<String, String> fingerprints) {
  /** The configuration file and each {@code --set}, from which the job can be read again. */
  public record Source(String file, List<String> overrides) {}

  public static Provenance of(
      String command, Job job, Source source, Map<String, String> fingerprints) {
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
            JsonNode.class),
        source,
        fingerprints);
  }

  public static String productVersion() {
    return Objects.requireNonNullElse(
        Provenance.class.getPackage().getImplementationVersion(), "unpackaged");
  }
}
