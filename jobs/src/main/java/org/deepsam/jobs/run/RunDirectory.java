package org.deepsam.jobs.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.BadInputException;

/** A run directory, for reading. A {@link Run} writes to it. */
public final class RunDirectory {
  public static final int FORMAT = 1;
  static final String RECORD = "run.json";

  private final Folder folder;

  public RunDirectory(Folder folder) {
    if (folder.isFile()) {
      throw new BadInputException(folder + " is a file, not a run directory");
    }
    this.folder = folder;
  }

  static void requireKnownFormat(JsonNode json, String file) {
    if (json.path("format").asInt() > FORMAT) {
      throw new BadInputException(
          file
              + " has format "
              + json.get("format")
              + ", but this release reads only up to format "
              + FORMAT
              + ". Upgrade deepsam, or use another directory.");
    }
  }

  public Folder folder() {
    return folder;
  }

  /** The latest run's record; empty if it is missing or damaged. */
  public Optional<ObjectNode> record() {
    Optional<ObjectNode> record =
        folder.read(RECORD).flatMap(bytes -> Json.tryRead(bytes, ObjectNode.class));
    record.ifPresent(
        json -> {
          if (!json.has("format")) {
            throw new BadInputException(
                folder
                    + " has a "
                    + RECORD
                    + " that deepsam did not write. Use another directory.");
          }
          requireKnownFormat(json, folder + "/" + RECORD);
        });
    return record;
  }

  public ObjectNode requireRecord() {
    return record()
        .orElseThrow(
            () ->
                new BadInputException(
                    folder
                        + " has no readable "
                        + RECORD
                        + ". Run solve or estimate with --out "
                        + folder
                        + " first."));
  }

  public StageFolder stage(String stage, String fingerprint) {
    return new StageFolder(folder, stage + "/" + fingerprint);
  }

  /** The stage as the latest run left it. */
  public <T> T latest(String stage, Class<T> type) {
    ObjectNode record = requireRecord();
    String path = record.path("stages").path(stage).path("path").asText("");
    return Optional.of(path)
        .filter(relative -> relative.matches(stage + "/[\\w-]+"))
        .flatMap(relative -> new StageFolder(folder, relative).load(type))
        .orElseThrow(
            () ->
                new BadInputException(
                    folder
                        + " has no usable "
                        + stage
                        + " stage: "
                        + (record.path("status").asText().equals("succeeded")
                            ? "it is missing or damaged"
                            : "the latest run is " + record.path("status").asText())
                        + ". Run the job again."));
  }
}
