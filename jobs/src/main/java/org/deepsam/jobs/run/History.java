package org.deepsam.jobs.run;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.surrogate.estimation.Estimate;

/** Every estimate that a directory has given, in order. */
public final class History {
  /**
   * One estimate.
   *
   * @param path its stage's folder
   * @param engine the one that trained the network
   */
  public record Entry(String path, String engine, Provenance provenance, Estimate estimate) {}

  private final Folder folder;

  public History(RunDirectory directory) {
    folder = directory.folder().child("history");
  }

  public List<Entry> entries() {
    return names().stream()
        .flatMap(
            name -> folder.read(name).flatMap(bytes -> Json.tryRead(bytes, Entry.class)).stream())
        .toList();
  }

  /** Every parameter that some entry estimates. */
  public static List<String> parameters(List<Entry> entries) {
    return entries.stream()
        .flatMap(entry -> entry.estimate().parameters().keySet().stream())
        .distinct()
        .toList();
  }

  /** A run that only repeats the latest estimate adds nothing. */
  public void append(Entry entry) {
    List<Entry> earlier = entries();
    if (earlier.isEmpty() || !earlier.get(earlier.size() - 1).path().equals(entry.path())) {
      int last =
          names().stream().mapToInt(name -> Integer.parseInt(name.substring(0, 6))).max().orElse(0);
      folder.write(
          String.format(Locale.ROOT, "%06d.json", last + 1),
          Json.pretty(entry).getBytes(StandardCharsets.UTF_8));
    }
  }

  private List<String> names() {
    return folder.list().stream().filter(name -> name.matches("\\d{6}\\.json")).toList();
  }
}
