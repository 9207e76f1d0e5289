package org.deepsam.jobs.run;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;

/**
 * One stage's result for one set of inputs. It counts only if its manifest, written last, vouches
 * for it.
 */
public final class StageFolder {
  private record Manifest(int format, String file, String checksum) {}

  /** Parquet readers skip names that start with an underscore. */
  private static final String MANIFEST = "_manifest.json";

  private final Folder folder;
  private final String path;
  private final String resultFile;

  /** The path is STAGE/FINGERPRINT. */
  StageFolder(Folder directory, String path) {
    this.path = path;
    folder = directory.child(path);
    String stage = path.substring(0, Math.max(0, path.indexOf('/')));
    resultFile = (stage.equals("sweep") ? "_" : "") + stage + ".json";
  }

  public Folder folder() {
    return folder;
  }

  /** Relative to the run directory. */
  public String path() {
    return path;
  }

  /** Whether the stage was once complete, even if it is damaged now. */
  public boolean wasCommitted() {
    return folder.read(MANIFEST).isPresent();
  }

  /** Empty if the stage is unfinished or damaged. */
  public <T> Optional<T> load(Class<T> type) {
    Optional<byte[]> manifest = folder.read(MANIFEST);
    manifest
        .flatMap(bytes -> Json.tryRead(bytes, JsonNode.class))
        .ifPresent(json -> RunDirectory.requireKnownFormat(json, folder + "/" + MANIFEST));
    return manifest
        .flatMap(bytes -> Json.tryRead(bytes, Manifest.class))
        .flatMap(vouched -> folder.readVerified(resultFile, vouched.checksum()))
        .map(bytes -> Json.read(bytes, type));
  }

  public void commit(Object result) {
    folder.write(
        MANIFEST,
        Json.bytes(
            new Manifest(
                RunDirectory.FORMAT, resultFile, folder.write(resultFile, Json.bytes(result)))));
  }
}
