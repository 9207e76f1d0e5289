package org.deepsam.jobs.stages;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigRenderOptions;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.config.LikelihoodBlock;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.language.TextModelProvider;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Json;
import org.deepsam.surrogate.estimation.Objective;

/** Tells whether two jobs have the same inputs to the solution, the estimate or an experiment. */
public final class Fingerprints {
  static final String SOLVE = "solve";
  static final String ESTIMATE = "estimate";

  static final String FILTER = "filter";

  /** Followed by the experiment's name. */
  static final String EXPERIMENT = "experiment-";

  private static final List<String> AFTER_SOLVING =
      List.of(
          "data", "targets", "estimate", "filter", "sweep", "surrogate", "sampling", "simulation");

  private Fingerprints() {}

  /** By part. Each covers what that part adds to the solution, so a new comment changes none. */
  public static Map<String, String> of(Job job) {
    Map<String, String> parts = new TreeMap<>();
    parts.put(SOLVE, SolveStage.fingerprint(job));
    Objective objective = job.objective();
    if (objective != null) {
      parts.put(
          ESTIMATE,
          Checksum.fingerprint(
              job.plan(), job.sweep().design(), job.sweep().surrogateTraining(), objective));
    }
    LikelihoodBlock likelihood = job.likelihood();
    if (likelihood != null) {
      parts.put(FILTER, likelihood.fingerprint());
    }
    if (job.usesLikelihood()) {
      parts.put(
          ESTIMATE, Checksum.fingerprint(job.observations(), job.requireLikelihood().priors()));
    }
    if (job.config().root().get("experiments") instanceof ConfigObject experiments) {
      experiments.forEach(
          (name, value) -> {
            JsonNode keys =
                meaning(
                    Json.read(
                        value
                            .render(ConfigRenderOptions.concise())
                            .getBytes(StandardCharsets.UTF_8),
                        JsonNode.class));
            // One that starts at a date rests on the data too.
            parts.put(
                EXPERIMENT + name,
                keys.findValues("start").stream().anyMatch(start -> start.has("date"))
                        && likelihood != null
                    ? Checksum.fingerprint(keys, likelihood.fingerprint())
                    : Checksum.fingerprint(keys));
          });
    }
    return parts;
  }

  static boolean agree(Provenance made, Provenance now, String part) {
    Map<String, String> before = made.fingerprints();
    Map<String, String> after = now.fingerprints();
    return (before == null || after == null)
        ? written(made, part).equals(written(now, part))
        : Objects.equals(before.get(part), after.get(part));
  }

  /** Stands in for a fingerprint where none was stored: the part's keys and files, as written. */
  private static String written(Provenance provenance, String part) {
    ObjectNode keys = (ObjectNode) meaning(provenance.configuration());
    if (part.startsWith(EXPERIMENT)) {
      return keys.path("experiments").path(part.substring(EXPERIMENT.length())).toString();
    }
    keys.remove(List.of("experiments", "verify"));
    if (part.equals(SOLVE)) {
      return keys.remove(AFTER_SOLVING).toString();
    }
    // The keys hold all that a configuration or a model file says.
    return keys.toString()
        + provenance.inputs().entrySet().stream()
            .filter(input -> !input.getKey().matches("(?s).*\\.(conf|model)"))
            .map(Map.Entry::getValue)
            .sorted()
            .toList();
  }

  /** A copy without the folder and the comments of any model file. */
  private static JsonNode meaning(JsonNode keys) {
    JsonNode copy = keys.deepCopy();
    copy.findParents(TextModelProvider.FILE)
        .forEach(parent -> ((ObjectNode) parent).remove(List.of(TextModelProvider.FILE, "model")));
    return copy;
  }
}
