package org.deepsam.jobs.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Objects;
import java.util.Optional;
import org.deepsam.common.BadInputException;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;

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
  public Optional<RunRecord> record() {
    Optional<byte[]> bytes = folder.read(RECORD);
    bytes
        .flatMap(text -> Json.tryRead(text, ObjectNode.class))
        .ifPresent(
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
    return bytes.flatMap(text -> Json.tryRead(text, RunRecord.class));
  }

  public RunRecord requireRecord() {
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
    RunRecord record = requireRecord();
    return Optional.ofNullable(record.endedStages().get(stage))
        .map(StageRecord::path)
        .filter(relative -> relative.matches(stage + "/[\\w-]+"))
        .flatMap(relative -> new StageFolder(folder, relative).load(type))
        .orElseThrow(
            () ->
                new BadInputException(
                    folder
                        + " has no usable "
                        + stage
                        + " stage: "
                        + (record.status() == RunStatus.SUCCEEDED
                            ? "it is missing or damaged"
                            : "the latest run is " + record.status())
                        + ". Run the job again."));
  }

  /** What the latest run's record says of a stage that {@link #latest} has found. */
  public StageRecord latestRecord(String stage) {
    return Objects.requireNonNull(requireRecord().endedStages().get(stage));
  }
}
